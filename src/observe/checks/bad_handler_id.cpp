// An id is used on the wrong instance, or after its handler has gone.
//
// Invariant: of the removed handlers it keeps the most recent, and the last from each place that
// connects, so that a busy place cannot push out a quiet one.

#include <deque>

#include "observe/runtime/flat_table.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::bad_handler_id {
namespace {

constexpr std::size_t kRemovalsKept = 8192;

// What a report says of the handler that an id belongs to.
struct Owner {
  static Owner of(const Connection& handler) {
    return {handler.id, handler.instance, handler.signal, handler.callee, handler.stack};
  }

  gulong id = 0;
  GTypeInstance* instance = nullptr;
  record::Ref<record::Signal> signal;
  record::Ref<record::Callee> callee{};
  record::Ref<record::Stack> stack{};
};

struct RemovedHandler : Owner {
  Removal why = Removal::by_id;
  record::Ref<record::Stack> removal;
};

// The sweep that a thread is in. All the handlers that it removes share its stack.
struct Sweep {
  GTypeInstance* instance = nullptr;
  record::Ref<record::Stack> stack;
};

const char* role_of(IdUse use) {
  return use == IdUse::block ? "blocked" : use == IdUse::unblock ? "unblocked" : "disconnected";
}

const char* reason_for(Removal why) {
  switch (why) {
    case Removal::by_id:
    case Removal::by_id_awaited:
      return "disconnected";
    case Removal::by_match:
      return "disconnected-by-match";
    case Removal::closure_invalidated:
      return "closure-invalidated";
    case Removal::object_disposed:
      return "object-disposed";
    case Removal::swept:
      break;
  }
  return "instance-disposed";
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    runtime.events.disconnected.listen(this, &Check::disconnected);
    runtime.events.swept.listen([](GTypeInstance*) { per_thread<Sweep>() = {}; });
    runtime.events.unknown_handler_id.listen(this, &Check::explain);
  }

 private:
  record::Ref<record::Stack> stack_of_sweep(GTypeInstance* instance) {
    auto& sweep = per_thread<Sweep>();
    if (sweep.instance != instance)
      sweep = {instance, runtime_.here()};
    return sweep.stack;
  }

  void disconnected(const LiveHandler& handler, Removal why, pid_t /*running_on*/) {
    recent_.push_back({Owner::of(handler), why,
                       why == Removal::swept ? stack_of_sweep(handler.instance) : runtime_.here()});
    if (recent_.size() > kRemovalsKept) {
      const RemovedHandler& oldest = recent_.front();
      last_by_site_[key(oldest.stack, oldest.why)] = oldest;
      recent_.pop_front();
    }
  }

  [[nodiscard]] const RemovedHandler* find_removed(gulong id) const {
    for (auto handler = recent_.rbegin(); handler != recent_.rend(); ++handler) {
      if (handler->id == id)
        return &*handler;
    }
    const RemovedHandler* found = nullptr;
    last_by_site_.for_each_value([&](const RemovedHandler& handler) {
      if (handler.id == id)
        found = &handler;
    });
    return found;
  }

  void explain(GTypeInstance* instance, gulong id, IdUse use) {
    const GType type = G_TYPE_FROM_INSTANCE(instance);
    const LiveHandler* live = runtime_.handlers.find(id);
    const RemovedHandler* removed = live == nullptr ? find_removed(id) : nullptr;
    Owner owner;
    const char* reason = id > runtime_.handlers.newest_id() ? "never-issued" : "removed-long-ago";
    if (id == 0)
      reason = "zero";
    if (live != nullptr) {
      owner = Owner::of(*live);
      // On its own instance, it may be a handler that a sweep or another thread is removing now.
      const char* own = use == IdUse::unblock ? "not-blocked" : "disconnected";
      reason = live->instance != instance ? "other-instance" : own;
    } else if (removed != nullptr) {
      owner = *removed;
      reason = reason_for(removed->why);
    } else {
      owner = {id, instance, runtime_.recorder.signal(type, 0, 0)};
    }

    const auto here = runtime_.here();
    const auto removal = removed != nullptr ? removed->removal : record::Ref<record::Stack>{};
    const Key<3> identity = key(here, HashWords{}(key(reason, removal)), owner.stack);
    runtime_.findings.raise(record::Kind::bad_handler_id, identity, [&](Evidence& evidence) {
      evidence.signal = owner.signal;
      evidence.callee = owner.callee;
      evidence.add("instance", word(owner.instance)).add("handler_id", id);
      evidence.place(role_of(use), here);
      if (removed != nullptr)
        evidence.place("removed", removal);
      if (live != nullptr || removed != nullptr)
        evidence.place("connected", owner.stack);
      evidence.add("reason", reason)
          .add("used_on", word(instance))
          .add("used_on_type", g_type_name(type));
    });
  }

  Runtime& runtime_;
  std::deque<RemovedHandler> recent_;
  FlatTable<2, RemovedHandler> last_by_site_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::bad_handler_id
