// Reads the objects of the process's own CPython.
//
// Invariant: nothing here allocates an object, changes a count or raises, so none of it needs the
// GIL. The caller must know that the object is alive, and that no thread changes a dictionary or
// a cell while it is read.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "observe/languages/symbols.hpp"

namespace gsig::observe::python {

inline constexpr const char* kName = "Python";

struct Object;  // A PyObject.
struct ThreadState;
struct InterpreterState;

// What a code object says of itself.
struct Code {
  const Object* object = nullptr;
  const Object* file = nullptr;
  const Object* name = nullptr;
  int first_line = 0;
  unsigned positional = 0;  // Parameters. They include those that are only positional.
  unsigned only_positional = 0;
  unsigned only_keyword = 0;
  bool has_args = false;
  bool has_kwargs = false;
};

class Interpreter : public Symbols {
 public:
  Interpreter();

  // False if a function is missing, or objects are laid out otherwise, as they are without a GIL.
  [[nodiscard]] bool is_understood() const { return is_understood_; }

  // Not PyGILState_Check(), which is always true once a subinterpreter has existed.
  [[nodiscard]] bool holds_gil() const;
  // Whether no other thread can be changing an object.
  [[nodiscard]] bool is_alone() const;

  [[nodiscard]] static const Object* type_of(const Object* object);
  [[nodiscard]] static bool is(const Object* object, const Object* type) {
    return object != nullptr && type_of(object) == type;
  }
  [[nodiscard]] static std::string_view type_name(const Object* object);
  // A member that the object's type declares to be an object, or null.
  [[nodiscard]] static const Object* member(const Object* object, std::string_view name);
  [[nodiscard]] static const Object* cell_content(const Object* cell);
  // As a class or its ancestors define it, or null.
  [[nodiscard]] const Object* class_attribute(const Object* type, std::string_view name) const;

  // Each is empty for null, and for an object of another type.
  [[nodiscard]] std::string text(const Object* string) const;
  [[nodiscard]] std::uintptr_t text_hash(const Object* string) const;
  [[nodiscard]] std::size_t size(const Object* tuple) const;
  [[nodiscard]] std::vector<std::string> keys(const Object* dictionary) const;
  template <typename Visit>
  void for_each(const Object* tuple, Visit visit) const {
    for (std::size_t index = 0, count = size(tuple); index < count; ++index) {
      visit(tuple_item(tuple, static_cast<ssize_t>(index)));
    }
  }

  [[nodiscard]] Code code(const Object* code) const;
  // Where the instructions of a code object begin, from Python 3.11.
  [[nodiscard]] std::uintptr_t instructions(const Object* code) const;
  // The positional ones, those that are only keywords, *args and **kwargs. Empty if unknown.
  [[nodiscard]] std::vector<std::string> parameter_names(const Code& code) const;
  [[nodiscard]] const Object* qualified_name(const Object* function) const;

  using Getter = const Object*(const Object*);
  const Object* none = required<Object>("_Py_NoneStruct");
  const Object* bool_type = required<Object>("PyBool_Type");
  const Object* code_type = required<Object>("PyCode_Type");
  const Object* dict_type = required<Object>("PyDict_Type");
  const Object* float_type = required<Object>("PyFloat_Type");
  const Object* function_type = required<Object>("PyFunction_Type");
  const Object* int_type = required<Object>("PyLong_Type");
  const Object* method_type = required<Object>("PyMethod_Type");
  const Object* string_type = required<Object>("PyUnicode_Type");
  const Object* tuple_type = required<Object>("PyTuple_Type");
  Getter* function_code = required<Getter>("PyFunction_GetCode");
  Getter* function_cells = required<Getter>("PyFunction_GetClosure");
  Getter* function_defaults = required<Getter>("PyFunction_GetDefaults");
  Getter* function_keyword_defaults = required<Getter>("PyFunction_GetKwDefaults");
  Getter* method_function = required<Getter>("PyMethod_Function");
  Getter* method_self = required<Getter>("PyMethod_Self");
  const Object* (*tuple_item)(const Object*, ssize_t) =
      required<const Object*(const Object*, ssize_t)>("PyTuple_GetItem");
  ssize_t (*dict_size)(const Object*) = required<ssize_t(const Object*)>("PyDict_Size");
  int (*dict_next)(const Object*, ssize_t*, const Object**, const Object**) =
      required<int(const Object*, ssize_t*, const Object**, const Object**)>("PyDict_Next");
  ThreadState* (*own_thread)() = required<ThreadState*()>("PyGILState_GetThisThreadState");
  int (*is_finalizing)() = required<int()>("Py_IsFinalizing", "_Py_IsFinalizing");

 private:
  // The offsets of a code object's members, which differ in each version. Its type lists them.
  struct CodeLayout {
    ssize_t file, name, first_line, positional, only_positional, only_keyword, flags;
  };

  // Empty unless it is a string of ASCII alone.
  [[nodiscard]] std::string_view ascii(const Object* string) const;

  ThreadState* (*running_thread_)() = required<ThreadState*()>("PyThreadState_GetUnchecked",
                                                               "_PyThreadState_UncheckedGet");
  InterpreterState* (*main_interpreter_)() =
      required<InterpreterState*()>("PyInterpreterState_Main");
  ThreadState* (*first_thread_)(InterpreterState*) =
      required<ThreadState*(InterpreterState*)>("PyInterpreterState_ThreadHead");
  ThreadState* (*next_thread_)(ThreadState*) =
      required<ThreadState*(ThreadState*)>("PyThreadState_Next");
  ssize_t (*tuple_size_)(const Object*) = required<ssize_t(const Object*)>("PyTuple_Size");
  ssize_t (*string_length_)(const Object*) =
      required<ssize_t(const Object*)>("PyUnicode_GetLength");
  std::uint32_t (*string_char_)(const Object*, ssize_t) =
      required<std::uint32_t(const Object*, ssize_t)>("PyUnicode_ReadChar");
  const char* (*string_bytes_)(const Object*, ssize_t*) =
      required<const char*(const Object*, ssize_t*)>("PyUnicode_AsUTF8AndSize");
  CodeLayout code_layout_{};
  bool is_understood_ = false;
};

}  // namespace gsig::observe::python
