// What the module knows of one language whose handlers and calls C's stack does not name.
//
// Invariants:
//  - The module's lock is held. So a language runs none of the program's code, lets no collector
//    run, and never waits, for an interpreter's lock or for the loader's.
//  - A symbol that is missing, or a version that is unknown, costs a name and never a crash.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "handlers/description.hpp"

namespace gsig::observe {

struct SourceLine {
  const char* language = "";  // As users call it. A literal.
  std::string function;
  std::string file;
  std::uint32_t line = 0;

  bool operator==(const SourceLine&) const = default;
};

// What lies behind the callback or the closure that a binding has connected.
struct Callable {
  std::optional<SourceLine> definition;
  std::uintptr_t identity = 0;  // Equal for the same function, receiver and extra arguments.
};

class Language {
 public:
  // Whether a library holds the interpreter or the binding. Its frames give way to the script's.
  [[nodiscard]] virtual bool is_implemented_in(std::string_view library) const = 0;
  // The lines that the calling thread is in, innermost first. It is asked only if the thread has a
  // frame in such a library.
  [[nodiscard]] virtual std::vector<SourceLine> current_lines() = 0;
  // Nothing unless the handler, which is being connected, is this language's. `library` has its
  // callback or its marshaller.
  [[nodiscard]] virtual std::optional<Callable> inspect(const HandlerDescription& handler,
                                                        std::string_view library) = 0;

 protected:
  ~Language() = default;
};

// How a language comes into use.
struct LanguageSupport {
  bool (*is_brought_by)(std::string_view library);
  // Runs once, without the lock, so it may call dlsym(). Null if the language cannot be read.
  Language* (*start)();
};

extern const LanguageSupport kPython;

}  // namespace gsig::observe
