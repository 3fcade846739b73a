// An emission is made on another thread than the one that it belongs to. That is known of a type
// that --main-thread names, of a widget, and of a handler that has run under the main loop.

#include <unistd.h>

#include <algorithm>
#include <string>

#include "observe/capture/types.hpp"
#include "observe/checks/thread_affinity.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::wrong_thread {
namespace {

struct TypeView {
  explicit operator bool() const { return is_known; }

  bool is_known = false;
  bool is_named = false;
  Affinity affinity = Affinity::unknown;
};

struct ThreadView {
  pid_t id = gettid();
  RecentCache<1, TypeView, 1024> types;
};

// A thread that has acquired the default context runs the main loop, or stands in for it.
bool owns_main_context() {
  const ErrnoGuard errno_guard;
  return g_main_context_is_owner(g_main_context_default()) != FALSE;
}

class Check {
 public:
  explicit Check(Runtime& runtime)
      : runtime_{runtime}, bound_types_{runtime.file.at(runtime.settings.main_thread_types)} {
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.emission_began.listen(this, &Check::emission_began);
    runtime.events.call_began.listen(this, &Check::call_began);
    runtime.events.forked.listen([this] {
      per_thread<ThreadView>().id = first_thread_ = main_thread_ = getpid();
      has_widgets_ = false;
    });
  }

 private:
  // A type's ancestors and interfaces are registered before it has an instance.
  [[nodiscard]] TypeView view_of(GType type) const {
    return per_thread<ThreadView>().types.get(key(type), [&] {
      const ErrnoGuard errno_guard;
      TypeView view{.is_known = true, .affinity = affinity_of(type)};
      for (record::BoundType& named : bound_types_) {
        if (is_a(type, runtime_.file.text(named.name)))
          named.was_seen = view.is_named = true;
      }
      return view;
    });
  }

  [[nodiscard]] bool is_on_main_thread() const {
    return per_thread<ThreadView>().id == main_thread_;
  }

  // Most setters emit nothing but `notify`, and GObject leaves that out while nobody listens.
  void watch(GTypeInstance* instance, TypeView type) {
    if (type.affinity == Affinity::widget && !has_widgets_ && !has_widgets_.exchange(true))
      main_thread_ = per_thread<ThreadView>().id;
    if (type.affinity == Affinity::widget || (type.is_named && G_IS_OBJECT(instance)))
      engine->want_notify(reinterpret_cast<GObject*>(instance));
  }

  void connected(const LiveHandler& handler) {
    const TypeView type = view_of(handler.type);
    watch(handler.instance, type);
    if (!is_on_main_thread())
      return;
    latest_on_main_thread_ = handler.stack;
    // Relaxed, here and below: the mark only says to look, and looking takes the lock.
    if (has_widgets_ && type.affinity == Affinity::model)
      handler.belongs_to_main_thread.store(true, std::memory_order_relaxed);
  }

  void emission_began(const Level& emission, const EmissionDescription& /*description*/) {
    const TypeView type = view_of(emission.type);
    watch(emission.instance, type);
    if (type.is_named) [[unlikely]]
      named_type_emits(emission);
    else if (type.affinity == Affinity::widget && !is_on_main_thread()) [[unlikely]]
      widget_emits_elsewhere(emission);
  }

  void call_began(const Level& call) {
    if (call.handler == nullptr)
      return;
    const bool belongs = call.handler->belongs_to_main_thread.load(std::memory_order_relaxed);
    if (belongs == is_on_main_thread()) [[likely]]
      return;
    if (belongs)
      handler_runs_elsewhere(call);
    else if (is_under_main_loop())
      call.handler->belongs_to_main_thread.store(true, std::memory_order_relaxed);
  }

  [[nodiscard]] bool is_under_main_loop() const {
    return g_main_depth() != 0 ||
           view_of(Runtime::levels().front().type).affinity == Affinity::application;
  }

  [[gnu::noinline]] void named_type_emits(const Level& emission) {
    const Runtime::Lock lock{runtime_};
    if (per_thread<ThreadView>().id == first_thread_)
      latest_on_main_thread_ =
          intern(first_on_main_thread_, emission.signal_id, [&] { return runtime_.here(); });
    else
      raise(emission, "named", first_thread_, nullptr);
  }

  // One wrong call leads to many emissions. Only the outermost is reported.
  [[gnu::noinline]] void widget_emits_elsewhere(Level const& emission) {
    if (is_inside_reported_emission() || owns_main_context())
      return;
    const Runtime::Lock lock{runtime_};
    // GTK 4 has dropped the lock with which other threads could call it.
    raise(emission, g_type_from_name("GtkNative") != 0 ? "widget" : "lockable-widget", main_thread_,
          nullptr);
  }

  [[gnu::noinline]] void handler_runs_elsewhere(const Level& call) {
    const TypeView type = view_of(call.type);
    if (type.is_named || type.affinity == Affinity::widget || type.affinity == Affinity::any ||
        is_inside_reported_emission() || owns_main_context())
      return;
    const Runtime::Lock lock{runtime_};
    raise(call, "handler", main_thread_, call.handler);
  }

  // A report of a handler may yet be dropped by the command, so it hides none of a widget.
  [[nodiscard]] bool is_inside_reported_emission() const {
    const std::span<const Level> levels = Runtime::levels();
    return std::any_of(levels.begin(), levels.end() - 1, [&](const Level& level) {
      const TypeView type = view_of(level.type);
      return type.is_named || type.affinity == Affinity::widget;
    });
  }

  // `handler` is the one that belongs to the main thread, or null if the instance does.
  void raise(const Level& level, std::string_view reason, pid_t main_thread,
             const LiveHandler* handler) {
    const auto here = runtime_.here();
    const Key<3> identity = handler != nullptr ? key(here, level.signal, handler->callee)
                                               : key(here, level.type, level.signal_id);
    runtime_.findings.raise(record::Kind::wrong_thread, identity, [&](Evidence& evidence) {
      const auto usual = first_on_main_thread_.find(level.signal_id);
      const auto on_main_thread = reason != "named" ? record::Ref<record::Stack>{}
                                  : usual != first_on_main_thread_.end() ? usual->second
                                                                         : latest_on_main_thread_;
      evidence.place("emitted", here, gettid())
          .place("main thread", on_main_thread, main_thread)
          .add("reason", reason);
      if (const LiveHandler* listener = handler != nullptr ? handler : first_listener(level))
        evidence.about(*listener).place("connected", listener->stack);
      else
        evidence.add("instance", level.address);
      evidence.signal = runtime_.recorder.signal(level.type, level.signal_id, level.detail);
    });
  }

  // The oldest handler that the emission reaches, or null.
  [[nodiscard]] const LiveHandler* first_listener(const Level& emission) const {
    const LiveHandler* first = nullptr;
    runtime_.handlers.for_each([&](const LiveHandler& handler) {
      if (handler.instance == emission.instance && handler.signal_id == emission.signal_id &&
          (handler.detail == 0 || handler.detail == emission.detail) &&
          (first == nullptr || handler.id < first->id))
        first = &handler;
    });
    return first;
  }

  Runtime& runtime_;
  std::span<record::BoundType> bound_types_;
  pid_t first_thread_ = getpid();
  // The one that used a widget first, or else the process's first.
  std::atomic<pid_t> main_thread_ = first_thread_;
  std::atomic<bool> has_widgets_ = false;
  // What stands for the main thread's stack, which cannot be read while it runs.
  record::Ref<record::Stack> latest_on_main_thread_;
  std::unordered_map<guint, record::Ref<record::Stack>> first_on_main_thread_;  // By signal.
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::wrong_thread
