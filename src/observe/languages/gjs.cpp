// Looks into the closures of GJS, and of Cinnamon's fork of it.
//
// Invariant: SpiderMonkey is asked only on its own thread, outside a collection, and until its
// context is disposed.

#include <pthread.h>

#include <atomic>

#include "observe/capture/ffi_closure.hpp"
#include "observe/capture/peek.hpp"
#include "observe/languages/gjs_frames.hpp"

namespace gsig::observe {
namespace gjs {
namespace {

struct Engine;  // A JSRuntime.

// The start of Gjs::Closure.
struct Closure {
  GClosure closure;
  Context* context;
  Cell callable;  // If an object keeps it alive.
  std::uintptr_t
      root;  // Otherwise. A JS::PersistentRooted, which has three words before its object.
};

bool is_binding(std::string_view library) {
  return library.find("/libgjs.so") != std::string_view::npos ||
         library.find("/libcjs.so") != std::string_view::npos;
}

class Gjs final : public Language {
 public:
  explicit Gjs(void* library)
      : symbols_{library}, functions_{library}, frames_{library, functions_} {}

  [[nodiscard]] bool is_understood() const { return symbols_.is_complete(); }

  [[nodiscard]] bool is_implemented_in(std::string_view library) const override {
    return is_binding(library);
  }

  void add_current_lines(Lines& lines) override {
    if (Context* context = idle_context())
      frames_.add_current(context, lines);
  }

  std::optional<Callable> inspect(const HandlerDescription& handler,
                                  std::string_view library) override {
    if (!is_binding(library))
      return std::nullopt;
    Callable callable = behind(handler.callback, handler.closure).value_or(Callable{});
    if (callable.identity == 0)
      callable.identity = HashWords{}(key(handler.closure, handler.callback, handler.data));
    return callable;
  }

  [[nodiscard]] bool has_context() const override { return true; }

  bool ends_with(const GTypeInstance* instance) override {
    if (instance != current_())
      return false;
    ended_ = instance;
    return true;
  }

  // The tables that this fills need no lock: only the JavaScript thread comes to them.
  std::optional<SourceLine> class_handler(GType /*type*/, guint /*signal_id*/, GCallback callback,
                                          const GClosure* closure) override {
    return behind(callback, closure).value_or(Callable{}).definition;
  }

  [[nodiscard]] bool is_collecting() const override {
    return own_context() != nullptr && heap_state_() != 0;
  }

 private:
  // Null on another thread.
  [[nodiscard]] Context* own_context() const {
    GTypeInstance* current = current_();
    if (current == nullptr || current == ended_)
      return nullptr;
    // Another thread could find the context freed at any moment, so none asks once it is known.
    if (const pthread_t owner = owner_; owner != pthread_t{} && owner != pthread_self())
      return nullptr;
    Context* context = native_(current);
    if (context == nullptr || !is_on_thread_(engine_of_(context)))
      return nullptr;
    owner_ = pthread_self();
    return context;
  }

  [[nodiscard]] Context* idle_context() const {
    Context* context = own_context();
    return context != nullptr && heap_state_() == 0 ? context : nullptr;
  }

  // The data of a function that GJS has generated is a closure too.
  std::optional<Callable> behind(GCallback generated, const GClosure* closure) {
    Context* context = idle_context();
    if (context == nullptr)
      return std::nullopt;
    const Closure read =
        generated == nullptr && closure != nullptr
            ? *reinterpret_cast<const Closure*>(closure)
            : peek<Closure>(FfiClosure::at(word(generated)).data).value_or(Closure{});
    if (read.context != context)
      return std::nullopt;
    const bool is_rooted = read.callable == 0 && read.root != 0;
    return functions_.inspect(
        context, is_rooted ? functions_.read(read.root + 3 * sizeof(Cell)) : read.callable);
  }

  Symbols symbols_;
  Functions functions_;
  Frames frames_;
  std::atomic<const GTypeInstance*> ended_ = nullptr;
  mutable std::atomic<pthread_t> owner_{};

  GTypeInstance* (*current_)() = symbols_.required<GTypeInstance*()>("gjs_context_get_current");
  Context* (*native_)(GTypeInstance*) =
      symbols_.required<Context*(GTypeInstance*)>("gjs_context_get_native_context");
  Engine* (*engine_of_)(Context*) =
      symbols_.required<Engine*(Context*)>("_Z13JS_GetRuntimeP9JSContext");
  bool (*is_on_thread_)(Engine*) =
      symbols_.required<bool(Engine*)>("_ZN2js29CurrentThreadCanAccessRuntimeEPK9JSRuntime");
  int (*heap_state_)() = symbols_.required<int()>("_ZN2JS16RuntimeHeapStateEv");
};

// A plug-in may have loaded it, out of the global scope. The handle keeps it loaded.
Language* start() {
  for (const char* name : {"libgjs.so.0", "libcjs.so.0"}) {
    if (void* library = dlopen(name, RTLD_LAZY | RTLD_NOLOAD)) {
      static Gjs* const gjs = new Gjs{library};
      return gjs->is_understood() ? gjs : nullptr;
    }
  }
  return nullptr;
}

}  // namespace
}  // namespace gjs

constinit const LanguageSupport kGjs{gjs::is_binding, gjs::start};

}  // namespace gsig::observe
