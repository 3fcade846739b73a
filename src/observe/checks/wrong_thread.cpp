// An instance of a type that is bound to the main thread emits on another.

#include <unistd.h>

#include <string>

#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::wrong_thread {
namespace {

struct ThreadView {
  bool is_main = gettid() == getpid();
  std::unordered_map<GType, bool> is_bound;
};

class Check {
 public:
  explicit Check(Runtime& runtime)
      : runtime_{runtime}, bound_types_{runtime.file.at(runtime.settings.main_thread_types)} {
    if (bound_types_.empty())
      return;
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.emission_began.listen(this, &Check::emission_began);
    runtime.events.forked.listen([] { per_thread<ThreadView>() = {}; });
  }

 private:
  // A type's ancestors and interfaces are registered before it has an instance.
  [[nodiscard]] bool is_bound(GType type) const {
    return intern(per_thread<ThreadView>().is_bound, type, [&] {
      const ErrnoGuard errno_guard;
      bool is_named = false;
      for (record::BoundType& named : bound_types_) {
        const GType bound = g_type_from_name(std::string{runtime_.file.text(named.name)}.c_str());
        if (bound != 0 && g_type_is_a(type, bound) != FALSE)
          named.was_seen = is_named = true;
      }
      return is_named;
    });
  }

  void connected(const LiveHandler& handler) {
    if (per_thread<ThreadView>().is_main)
      latest_on_main_thread_ = handler.stack;
  }

  void emission_began(const Level& emission, const EmissionDescription& /*description*/) {
    if (!is_bound(emission.type))
      return;
    const Runtime::Lock lock{runtime_};
    if (per_thread<ThreadView>().is_main) {
      latest_on_main_thread_ =
          intern(first_on_main_thread_, emission.signal_id, [&] { return runtime_.here(); });
      return;
    }
    const auto here = runtime_.here();
    runtime_.findings.raise(record::Kind::wrong_thread,
                            key(here, emission.type, emission.signal_id),
                            [&](Evidence& evidence) { describe(emission, here, evidence); });
  }

  void describe(const Level& emission, record::Ref<record::Stack> here, Evidence& evidence) {
    const auto usual = first_on_main_thread_.find(emission.signal_id);
    evidence.place("emitted", here, gettid())
        .place("main thread",
               usual != first_on_main_thread_.end() ? usual->second : latest_on_main_thread_,
               getpid());
    if (const LiveHandler* listener = first_listener(emission))
      evidence.about(*listener).place("connected", listener->stack);
    else
      evidence.add("instance", emission.address);
    evidence.signal = runtime_.recorder.signal(emission.type, emission.signal_id, emission.detail);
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
  // What stands for the main thread's stack, which cannot be read while it runs.
  record::Ref<record::Stack> latest_on_main_thread_;
  std::unordered_map<guint, record::Ref<record::Stack>> first_on_main_thread_;  // By signal.
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::wrong_thread
