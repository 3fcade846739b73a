// Follows a Python callable to the function that does its work: through methods, partials,
// callable objects and decorators.
//
// Invariant: it reads dictionaries and cells only while no other thread can change them.
#pragma once

#include <optional>

#include "observe/languages/language.hpp"
#include "observe/languages/python_objects.hpp"

namespace gsig::observe::python {

class Call {
 public:
  // `extra` is the tuple of arguments that follow the signal's, or null.
  Call(const Interpreter& python, const Object* callable, const Object* extra = nullptr);

  [[nodiscard]] Callable callable() const;
  // Nothing if it can take so many values from the signal, or if that cannot be told.
  [[nodiscard]] std::optional<Misfit> misfit(unsigned values) const;
  [[nodiscard]] const Object* introspected() const { return introspected_; }

 private:
  // A Python function, and what is added to the arguments on the way to it.
  struct Stage {
    const Object* function = nullptr;
    unsigned leading = 0;
    const Object* keywords = nullptr;
    bool is_countable = true;
  };

  void mix(const Object* part);
  // What the callable passes the call on to, or null.
  [[nodiscard]] const Object* unbind(const Object* callable);
  [[nodiscard]] const Object* unbind_partial(const Object* partial);
  [[nodiscard]] const Object* decorated_by(const Object* wrapper) const;
  void add_captures(const Object* function);
  [[nodiscard]] std::string fault_of(const Stage& stage, const Code& code, unsigned given) const;
  [[nodiscard]] std::string spell_parameters(const Object* function) const;

  const Interpreter& python_;
  bool is_alone_;
  unsigned trailing_;
  Stage outermost_;
  Stage innermost_;                       // The same, unless there are decorators.
  const Object* introspected_ = nullptr;  // A function of a C library, if the call ends in one.
  const Object* receiver_ = nullptr;
  std::uintptr_t identity_ = 0;
};

}  // namespace gsig::observe::python
