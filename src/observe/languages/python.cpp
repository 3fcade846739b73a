// Looks into PyGObject's closures, which all share one C function and one C stack.
//
// Invariant: it takes the GIL only where PyGObject is about to, or just has.

#include <algorithm>
#include <utility>

#include "observe/capture/ffi_closure.hpp"
#include "observe/capture/peek.hpp"
#include "observe/languages/python_call.hpp"
#include "observe/languages/python_frames.hpp"

namespace gsig::observe {
namespace python {
namespace {

// The start of PyGClosure, from <pygobject.h>.
struct Closure {
  GClosure closure;
  const Object* callback;
  const Object* extra_arguments;
  const Object* swap_data;
};

bool is_binding(std::string_view library) {
  return library.find("/gi/_gi.cpython-") != std::string_view::npos;
}

class Python final : public Language {
 public:
  [[nodiscard]] bool is_understood() const {
    return python_.is_understood() && python_.is_complete();
  }

  [[nodiscard]] bool is_implemented_in(std::string_view library) const override {
    return is_binding(library);
  }

  void add_current_lines(Lines& lines) override { frames_.add_current(lines); }

  std::optional<Callable> inspect(const HandlerDescription& handler,
                                  std::string_view library) override {
    if (!is_binding(library))
      return std::nullopt;
    if (const Closure* closure = closure_of(handler)) {
      Callable callable = Call{python_, closure->callback, closure->extra_arguments}.callable();
      if (closure->swap_data != nullptr)
        callable.identity = HashWords{}(key(callable.identity, closure->swap_data));
      return callable;
    }
    const Object* function = function_behind(handler.callback);
    if (function == nullptr)
      return std::nullopt;
    Callable callable = Call{python_, function}.callable();
    callable.identity = word(handler.callback);  // Its extra arguments are out of sight.
    return callable;
  }

  std::optional<Misfit> misfit(const HandlerDescription& handler, unsigned values) override {
    const Closure* closure = closure_of(handler);
    if (closure == nullptr)
      return std::nullopt;
    const Call call{python_, closure->callback, closure->extra_arguments};
    if (call.introspected() == nullptr || !python_.holds_gil())
      return call.misfit(values);
    return Misfit{.function = name_of_introspected(call.introspected()),
                  .fault = {},
                  .parameters = {},
                  .trailing = static_cast<unsigned>(python_.size(closure->extra_arguments)),
                  .is_certain = false};
  }

  std::optional<SourceLine> class_handler(GType type, guint signal_id, GCallback callback,
                                          const GClosure* closure) override {
    return with_gil([&]() -> std::optional<SourceLine> {
      // The closure that all signals of __gsignals__ share has nothing to release.
      const Object* function = closure == nullptr ? function_behind(callback)
                               : closure->n_inotifiers == 0
                                   ? do_method(type, signal_id)
                                   : reinterpret_cast<const Closure*>(closure)->callback;
      return Call{python_, function}.callable().definition;
    });
  }

  // PyGObject prints a handler's exception, which leaves it in sys.last_value.
  bool has_refused_arguments(Misfit& misfit) override {
    return with_gil([&] {
      const Object* error = system_attribute_("last_value");
      if (error == nullptr || Interpreter::type_name(error) != "TypeError")
        return false;
      // PyBaseExceptionObject has its dictionary, and then its arguments.
      const Object* arguments = reinterpret_cast<const Object* const*>(error)[3];
      const std::string message =
          python_.size(arguments) == 1 ? python_.text(python_.tuple_item(arguments, 0)) : "";
      if (!misfit.fault.empty())
        return message.starts_with(misfit.function + "() ");
      // With a traceback it came from a script's call, and one that is known from another handler.
      misfit.fault = message;
      return message.find("." + misfit.function + "() takes ") != std::string::npos &&
             system_attribute_("last_traceback") == python_.none &&
             std::exchange(last_refusal_, error) != error;
    });
  }

 private:
  static const Closure* closure_of(const HandlerDescription& handler) {
    const auto* closure = reinterpret_cast<const Closure*>(handler.closure);
    return closure != nullptr && handler.callback == nullptr &&
                   closure->closure.n_inotifiers != 0 && closure->callback != nullptr
               ? closure
               : nullptr;
  }

  // It needs the GIL. Making a string starts no collection.
  [[nodiscard]] std::string name_of_introspected(const Object* function) const {
    const Object* name = attribute_(function, "__name__");
    std::string text = python_.text(name);
    release_(name);
    return text;
  }

  template <typename Ask>
  [[nodiscard]] std::invoke_result_t<Ask> with_gil(Ask ask) const {
    if (python_.is_finalizing() != 0)
      return {};
    const int state = take_gil_();
    auto answer = ask();
    release_gil_(state);
    return answer;
  }

  // A PyGICClosure has its introspection data, and then its function.
  [[nodiscard]] const Object* function_behind(GCallback generated) const {
    const auto second_word = [](std::uintptr_t address) {
      return peek<const Object*>(address + sizeof address).value_or(nullptr);
    };
    const Object* function = second_word(FfiClosure::at(word(generated)).data);
    const Object* type = second_word(word(function));
    return type == python_.function_type || type == python_.method_type ? function : nullptr;
  }

  [[nodiscard]] const Object* do_method(GType type, guint signal_id) const {
    const auto* python_class =
        static_cast<const Object*>(g_type_get_qdata(type, g_quark_try_string("PyGObject::class")));
    std::string name = std::string{"do_"} + g_signal_name(signal_id);
    std::replace(name.begin(), name.end(), '-', '_');
    return python_class != nullptr ? python_.class_attribute(python_class, name) : nullptr;
  }

  Interpreter python_;
  Frames frames_{python_};
  int (*take_gil_)() = python_.required<int()>("PyGILState_Ensure");
  void (*release_gil_)(int) = python_.required<void(int)>("PyGILState_Release");
  const Object* (*system_attribute_)(const char*) =
      python_.required<const Object*(const char*)>("PySys_GetObject");
  const Object* (*attribute_)(const Object*, const char*) =
      python_.required<const Object*(const Object*, const char*)>("PyObject_GetAttrString");
  void (*release_)(const Object*) = python_.required<void(const Object*)>("Py_DecRef");
  const Object* last_refusal_ = nullptr;  // The GIL guards it.
};

Language* start() {
  static Python* const python = new Python;
  return python->is_understood() ? python : nullptr;
}

}  // namespace
}  // namespace python

constinit const LanguageSupport kPython{python::is_binding, python::start};

}  // namespace gsig::observe
