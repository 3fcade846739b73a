#include "observe/python.hpp"

#include <dlfcn.h>
#include <sys/types.h>

#include <atomic>
#include <memory>
#include <vector>

#include "observe/key.hpp"

namespace gsig::observe {
namespace {

struct Object;  // A PyObject.

// The start of PyGClosure, from <pygobject.h>.
struct PythonClosure {
  GClosure closure;
  Object* callback;
  Object* extra_arguments;
};

// The interpreter's functions, without its headers.
class Interpreter {
  template <typename Signature>
  Signature* find(const char* name) {
    void* address = dlsym(RTLD_DEFAULT, name);
    is_complete = is_complete && address != nullptr;
    return reinterpret_cast<Signature*>(address);
  }

 public:
  bool is_complete = true;
  int (*holds_lock)() = find<int()>("PyGILState_Check");
  Object* (*error)() = find<Object*()>("PyErr_Occurred");
  void (*clear_error)() = find<void()>("PyErr_Clear");
  void (*release)(Object*) = find<void(Object*)>("Py_DecRef");
  Object* (*type_of)(Object*) = find<Object*(Object*)>("PyObject_Type");
  Object* (*attribute)(Object*,
                       const char*) = find<Object*(Object*, const char*)>("PyObject_GetAttrString");
  const char* (*as_text)(Object*) = find<const char*(Object*)>("PyUnicode_AsUTF8");
  long (*as_number)(Object*) = find<long(Object*)>("PyLong_AsLong");
  Object* (*current_frame)() = find<Object*()>("PyEval_GetFrame");
  ssize_t (*tuple_size)(Object*) = find<ssize_t(Object*)>("PyTuple_Size");
  Object* (*tuple_item)(Object*, ssize_t) = find<Object*(Object*, ssize_t)>("PyTuple_GetItem");
  Object* method_type = find<Object>("PyMethod_Type");
  Object* function_type = find<Object>("PyFunction_Type");
};

// No guarded static: a thread that waits for it might hold the loader's lock, which dlsym() needs.
const Interpreter& python() {
  static constinit std::atomic<const Interpreter*> found = nullptr;
  if (found == nullptr)
    found = new Interpreter;
  return *found;
}

using Owned = std::unique_ptr<Object, void (*)(Object*)>;

Owned attribute(Object* object, const char* name) {
  Object* value = object != nullptr ? python().attribute(object, name) : nullptr;
  python().clear_error();
  return {value, python().release};
}

bool has_type(Object* object, const Object* type) {
  return Owned{python().type_of(object), python().release}.get() == type;
}

std::string text_of(const Owned& object) {
  const char* text = object ? python().as_text(object.get()) : nullptr;
  python().clear_error();
  return text != nullptr ? text : "";
}

std::uint32_t number_of(const Owned& object) {
  const long number = object ? python().as_number(object.get()) : 0;
  python().clear_error();
  return number > 0 ? number : 0;
}

SourceLine definition_of(Object* function) {
  const Owned code = attribute(function, "__code__");
  return {text_of(attribute(function, "__qualname__")),
          text_of(attribute(code.get(), "co_filename")),
          number_of(attribute(code.get(), "co_firstlineno"))};
}

// Skips the frames of PyGObject's own wrappers.
std::optional<SourceLine> current_line(Object* frame) {
  if (frame == nullptr)
    return std::nullopt;
  const Owned code = attribute(frame, "f_code");
  if (!code)
    return std::nullopt;
  std::string file = text_of(attribute(code.get(), "co_filename"));
  if (file.find("-packages/gi/") != std::string::npos)
    return current_line(attribute(frame, "f_back").get());
  return SourceLine{text_of(attribute(code.get(), "co_name")), std::move(file),
                    number_of(attribute(frame, "f_lineno"))};
}

}  // namespace

std::optional<PythonHandler> inspect_python_closure(const GClosure& closure) {
  const auto& whole = reinterpret_cast<const PythonClosure&>(closure);
  if (!python().is_complete || python().holds_lock() == 0 || python().error() != nullptr ||
      whole.callback == nullptr)
    return std::nullopt;

  // Each mention of a method makes a new object, so it is identified by its two parts.
  Object* function = whole.callback;
  std::vector<std::uintptr_t> parts;
  if (has_type(function, python().method_type)) {
    parts.push_back(word(attribute(function, "__self__").get()));
    function = attribute(function, "__func__").get();  // The method keeps it alive.
  }
  parts.push_back(word(function));
  Object* extra = whole.extra_arguments;
  for (ssize_t index = 0; extra != nullptr && index < python().tuple_size(extra); ++index) {
    parts.push_back(word(python().tuple_item(extra, index)));
  }
  python().clear_error();

  PythonHandler handler{{}, current_line(python().current_frame()), word(HashWords{}(parts))};
  // Asking any other callable for an attribute could run the program's code.
  if (function != nullptr && has_type(function, python().function_type))
    handler.callback = definition_of(function);
  return handler;
}

}  // namespace gsig::observe
