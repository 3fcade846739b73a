// Looks into PyGObject's closures, which all share one C function and one C stack.
//
// Invariant: it uses only what the process's own interpreter exports, and only while this thread
// holds the interpreter's lock. Otherwise it finds nothing.

#include <dlfcn.h>
#include <sys/types.h>

#include <memory>
#include <unordered_set>

#include "observe/languages/language.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe {
namespace python {
namespace {

constexpr const char* kName = "Python";
constexpr std::size_t kMostLines = 8;

struct Object;  // A PyObject.
struct ThreadState;

// The start of PyGClosure, from <pygobject.h>.
struct Closure {
  GClosure closure;
  Object* callback;
  Object* extra_arguments;
};

// The interpreter's functions, without its headers.
class Interpreter {
  template <typename Signature>
  Signature* find(const char* name, const char* older_name = nullptr) {
    void* address = dlsym(RTLD_DEFAULT, name);
    if (address == nullptr && older_name != nullptr)
      address = dlsym(RTLD_DEFAULT, older_name);
    is_complete = is_complete && address != nullptr;
    return reinterpret_cast<Signature*>(address);
  }

 public:
  bool is_complete = true;
  ThreadState* (*running_thread)() = find<ThreadState*()>("PyThreadState_GetUnchecked",
                                                          "_PyThreadState_UncheckedGet");
  ThreadState* (*own_thread)() = find<ThreadState*()>("PyGILState_GetThisThreadState");
  int (*disable_collector)() = find<int()>("PyGC_Disable");
  int (*enable_collector)() = find<int()>("PyGC_Enable");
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

// Reading an attribute allocates, and a collection would run finalizers under the module's lock.
class CollectorPause {
 public:
  explicit CollectorPause(const Interpreter& api)
      : api_{api}, was_enabled_{api.disable_collector() != 0} {}
  CollectorPause(const CollectorPause&) = delete;
  CollectorPause& operator=(const CollectorPause&) = delete;
  ~CollectorPause() {
    api_.clear_error();
    if (was_enabled_)
      api_.enable_collector();
  }

 private:
  const Interpreter& api_;
  bool was_enabled_;
};

bool is_binding(std::string_view library) {
  return library.find("/gi/_gi.cpython-") != std::string_view::npos;
}

class Python final : public Language {
 public:
  explicit Python(const Interpreter& api) : api_{api} {}

  [[nodiscard]] bool is_implemented_in(std::string_view library) const override {
    return is_binding(library);
  }

  // Skips the frames of PyGObject's own wrappers.
  void add_current_lines(Lines& lines) override {
    if (!may_ask())
      return;
    const CollectorPause pause{api_};
    Owned outer{nullptr, api_.release};
    for (Object* frame = api_.current_frame(); frame != nullptr && lines.size() < kMostLines;) {
      const Owned code = attribute(frame, "f_code");
      if (!code)  // The outermost frame leads to None.
        break;
      std::string file = text_of(attribute(code.get(), "co_filename"));
      if (file.find("-packages/gi/") == std::string::npos)
        lines.push_back(&*lines_
                              .insert({kName, text_of(attribute(code.get(), "co_name")),
                                       std::move(file), number_of(attribute(frame, "f_lineno"))})
                              .first);
      outer = attribute(frame, "f_back");
      frame = outer.get();
    }
  }

  std::optional<Callable> inspect(const HandlerDescription& handler,
                                  std::string_view library) override {
    const auto* closure = reinterpret_cast<const Closure*>(handler.closure);
    if (closure == nullptr || handler.callback != nullptr || !is_binding(library) || !may_ask() ||
        closure->callback == nullptr)
      return std::nullopt;
    const CollectorPause pause{api_};

    // Each mention of a method makes a new object, so it is identified by its two parts.
    Object* function = closure->callback;
    std::vector<std::uintptr_t> parts;
    if (has_type(function, api_.method_type)) {
      parts.push_back(word(attribute(function, "__self__").get()));
      function = attribute(function, "__func__").get();  // The method keeps it alive.
    }
    parts.push_back(word(function));
    Object* extra = closure->extra_arguments;
    for (ssize_t index = 0; extra != nullptr && index < api_.tuple_size(extra); ++index) {
      parts.push_back(word(api_.tuple_item(extra, index)));
    }
    api_.clear_error();

    Callable callable{{}, word(HashWords{}(parts))};
    if (function != closure->callback)
      callable.receiver = parts.front();
    // Asking any other callable for an attribute could run the program's code.
    if (function != nullptr && has_type(function, api_.function_type)) {
      callable.definition = definition_of(function);
      callable.function = HashLine{}(*callable.definition);
    }
    return callable;
  }

 private:
  using Owned = std::unique_ptr<Object, void (*)(Object*)>;

  // Not PyGILState_Check(), which is always true once a subinterpreter has existed.
  [[nodiscard]] bool may_ask() const {
    const ThreadState* own = api_.own_thread();
    return own != nullptr && own == api_.running_thread() && api_.error() == nullptr;
  }

  Owned attribute(Object* object, const char* name) const {
    Object* value = object != nullptr ? api_.attribute(object, name) : nullptr;
    api_.clear_error();
    return {value, api_.release};
  }

  bool has_type(Object* object, const Object* type) const {
    return Owned{api_.type_of(object), api_.release}.get() == type;
  }

  [[nodiscard]] std::string text_of(const Owned& object) const {
    const char* text = object ? api_.as_text(object.get()) : nullptr;
    api_.clear_error();
    return text != nullptr ? text : "";
  }

  [[nodiscard]] std::uint32_t number_of(const Owned& object) const {
    const long number = object ? api_.as_number(object.get()) : 0;
    api_.clear_error();
    return number > 0 ? number : 0;
  }

  SourceLine definition_of(Object* function) const {
    const Owned code = attribute(function, "__code__");
    return {kName, text_of(attribute(function, "__qualname__")),
            text_of(attribute(code.get(), "co_filename")),
            number_of(attribute(code.get(), "co_firstlineno"))};
  }

  const Interpreter api_;
  std::unordered_set<SourceLine, HashLine> lines_;
};

Language* start() {
  const Interpreter api;
  return api.is_complete ? new Python{api} : nullptr;
}

}  // namespace
}  // namespace python

constinit const LanguageSupport kPython{python::is_binding, python::start};

}  // namespace gsig::observe
