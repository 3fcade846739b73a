#include "registry/hooks.hpp"

#include "base/vector.hpp"
#include "host/facts.hpp"

namespace gsig {

struct HookList::Hook {
  [[nodiscard]] bool hears(GQuark emitted) const { return detail == 0 || detail == emitted; }
  void release() {
    if (destroy != nullptr)
      destroy(data);
    gsig::destroy(this);
  }

  gulong id;
  GQuark detail;
  GSignalEmissionHook function;
  gpointer data;
  GDestroyNotify destroy;
  Hook* previous = nullptr;
  Hook* next = nullptr;
  unsigned pins = 1;
  bool active = true;
};

namespace {
constinit std::atomic<gulong> last_hook_id{0};
}  // namespace

gulong HookList::add(GQuark detail, GSignalEmissionHook function, gpointer data,
                     GDestroyNotify destroy) {
  const SpinGuard guard(lock_);
  Hook* hook = create<Hook>(++last_hook_id, detail, function, data, destroy, last_);
  if (last_ != nullptr)
    last_->next = hook;
  else
    first_.store(hook, std::memory_order_relaxed);
  last_ = hook;
  reach_new_emissions_.store(true, std::memory_order_relaxed);
  set_verdict(Verdict::open);
  return hook->id;
}

bool HookList::remove(gulong id) {
  Hook* hook = nullptr;
  {
    const SpinGuard guard(lock_);
    hook = first_.load(std::memory_order_relaxed);
    while (hook != nullptr && hook->id != id)
      hook = hook->next;
    if (hook == nullptr || !hook->active)
      return false;
    hook->active = false;
    if (!unpin(*hook, false))
      return true;
  }
  hook->release();
  return true;
}

void HookList::reopen_verdict() {
  if (verdict() == Verdict::open || verdict() == Verdict::moot)
    return;
  const SpinGuard guard(lock_);
  set_verdict(Verdict::open);
}

void HookList::reach_verdict() {
  const SpinGuard guard(lock_);
  set_verdict(empty() ? Verdict::absent : Verdict::present);
}

void HookList::make_verdict_moot() {
  const SpinGuard guard(lock_);
  set_verdict(Verdict::moot);
}

void HookList::set_verdict(Verdict new_verdict) {
  if (verdict() != Verdict::moot)
    verdict_.store(new_verdict, std::memory_order_relaxed);
}

[[gnu::always_inline]] inline bool HookList::unpin(Hook& hook, bool deactivate) {
  hook.pins -= deactivate && std::exchange(hook.active, false) ? 2 : 1;
  if (hook.pins > 0)
    return false;
  if (hook.previous != nullptr)
    hook.previous->next = hook.next;
  else
    first_.store(hook.next, std::memory_order_relaxed);
  (hook.next != nullptr ? hook.next->previous : last_) = hook.previous;
  return true;
}

void HookList::run(GQuark detail, Caller& caller) {
  if (host::facts.quirks.snapshots_hooks)
    run_snapshot(detail, caller);
  else
    run_as_they_come(detail, caller);
}

void HookList::run_as_they_come(GQuark detail, Caller& caller) {
  // One hold of the lock goes from a hook to the next.
  bool stays = true;
  for (Hook* hook = nullptr;;) {
    Hook* const last = hook;
    bool is_last_gone = false;
    {
      const SpinGuard guard(lock_);
      hook = last != nullptr ? last->next : first_.load(std::memory_order_relaxed);
      while (hook != nullptr && !hook->active)
        hook = hook->next;
      if (hook != nullptr)
        ++hook->pins;
      is_last_gone = last != nullptr && unpin(*last, !stays);
    }
    if (is_last_gone)
      last->release();
    if (hook == nullptr)
      return;
    stays = !hook->hears(detail) || caller.call(hook->function, hook->data);
  }
}

void HookList::run_snapshot(GQuark detail, Caller& caller) {
  struct Turn {
    Hook* hook;
    bool stays;
  };
  Vector<Turn, 4> turns;
  {
    const SpinGuard guard(lock_);
    for (Hook* hook = first_.load(std::memory_order_relaxed); hook != nullptr; hook = hook->next) {
      if (hook->active && hook->hears(detail)) {
        ++hook->pins;
        turns.push_back({hook, true});
      }
    }
  }
  for (Turn& turn : turns)
    turn.stays = caller.call(turn.hook->function, turn.hook->data);
  for (const Turn& turn : turns) {
    const bool is_gone = [&] {
      const SpinGuard guard(lock_);
      return unpin(*turn.hook, !turn.stays);
    }();
    if (is_gone)
      turn.hook->release();
  }
}

}  // namespace gsig
