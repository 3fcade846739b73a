// What the module knows of one language whose handlers and calls C's stack does not name.
//
// Invariants:
//  - The module's lock is held, unless a function says otherwise. So a language runs none of the
//    program's code, lets no collector run, and never waits, for an interpreter's lock or for the
//    loader's.
//  - A symbol that is missing, or a version that is unknown, costs a name and never a crash.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "handlers/description.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe {

class Language;

struct SourceLine {
  const char* language = "";  // As users call it. A literal.
  std::string function;
  std::string file;
  std::uint32_t line = 0;

  bool operator==(const SourceLine&) const = default;
};

struct HashLine {
  std::size_t operator()(const SourceLine& line) const {
    const std::hash<std::string> hash;
    return HashWords{}(key(hash(line.function), hash(line.file), line.line));
  }
};

// What lies behind the callback or the closure that a binding has connected. The numbers are for
// comparing only: they need not be addresses.
struct Callable {
  std::optional<SourceLine> definition{};
  // Equal for the same function with the same receiver, captured objects and extra arguments.
  std::uintptr_t identity = 0;
  // Equal for the same code, whatever it is bound to or has captured. 0 if that is not known.
  std::uintptr_t function = 0;
  // A method's `self` or `this`, or else the one object that a closure has captured. 0 if none.
  std::uintptr_t receiver = 0;
  Language* language = nullptr;  // The recorder fills it in.
  // The machine code that a compiled language's callback leads to, if that is another's. Or 0.
  std::uintptr_t code = 0;
};

// Why a script's function cannot be called with what it will be given.
struct Misfit {
  std::string function;
  std::string fault;       // "it needs 3 arguments, and is given 2"
  std::string parameters;  // "(self, frame)"
  unsigned leading = 0;    // The arguments that come before the signal's, such as `self`.
  unsigned trailing = 0;   // The extra arguments of the connect.
  // False behind a decorator, which may change the arguments, and for a function of a library,
  // whose fault and parameters are empty. Only a call can tell.
  bool is_certain = true;
};

class Language {
 public:
  // Innermost first. Each lasts as long as the process.
  using Lines = std::vector<const SourceLine*>;

  // Whether a library holds the interpreter or the binding. Its frames give way to the script's.
  [[nodiscard]] virtual bool is_implemented_in(std::string_view /*library*/) const { return false; }
  // Adds the lines that the calling thread is in. It is asked only if the thread has a frame in
  // such a library.
  virtual void add_current_lines(Lines& /*lines*/) {}
  // Nothing unless the handler, which is being connected, is this language's. `library` has its
  // callback or its marshaller. For a callback that libffi has generated, it has the function that
  // the callback leads to.
  [[nodiscard]] virtual std::optional<Callable> inspect(const HandlerDescription& handler,
                                                        std::string_view library) = 0;
  // Nothing if a handler that is being connected can take so many values, with the instance.
  [[nodiscard]] virtual std::optional<Misfit> misfit(const HandlerDescription& /*handler*/,
                                                     unsigned /*values*/) {
    return std::nullopt;
  }
  // Whether the interpreter is a GObject, which disconnects all its handlers when it is disposed.
  [[nodiscard]] virtual bool has_context() const { return false; }

  // The rest are asked without the module's lock.

  // Whether an instance that has just been swept is that context. Its handlers are still connected.
  [[nodiscard]] virtual bool ends_with(const GTypeInstance* /*instance*/) { return false; }

  // These come just before or after the binding calls into the script. So they may wait for the
  // interpreter's lock, as the binding does.

  // The function that a class closure or a virtual function leads to. One of the two is null.
  [[nodiscard]] virtual std::optional<SourceLine> class_handler(GType /*type*/, guint /*signal_id*/,
                                                                GCallback /*callback*/,
                                                                const GClosure* /*closure*/) {
    return std::nullopt;
  }
  // Whether the binding will refuse the call because this thread is collecting garbage.
  [[nodiscard]] virtual bool is_collecting() const { return false; }
  // Whether the call of a handler that has just ended failed for this reason. It fills in an
  // empty fault.
  [[nodiscard]] virtual bool has_refused_arguments(Misfit& /*misfit*/) { return false; }

 protected:
  ~Language() = default;
};

// How a language comes into use.
struct LanguageSupport {
  bool (*is_brought_by)(std::string_view library);
  // Runs once, without the lock, so it may call dlsym(). Null if the language cannot be read.
  Language* (*start)();
};

extern const LanguageSupport kGjs;
extern const LanguageSupport kPython;

}  // namespace gsig::observe
