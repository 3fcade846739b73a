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
  set_full_emission(FullEmission::undecided);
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

void HookList::reconsider_full_emission() {
  if (full_emission() == FullEmission::undecided || full_emission() == FullEmission::always)
    return;
  const SpinGuard guard(lock_);
  set_full_emission(FullEmission::undecided);
}

void HookList::decide_full_emission() {
  const SpinGuard guard(lock_);
  set_full_emission(empty() ? FullEmission::not_needed : FullEmission::for_hooks);
}

void HookList::require_full_emission() {
  const SpinGuard guard(lock_);
  set_full_emission(FullEmission::always);
}

void HookList::set_full_emission(FullEmission need) {
  if (full_emission() != FullEmission::always)
    full_emission_.store(need, std::memory_order_relaxed);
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

// Newer hosts choose the hooks before the first runs, so one that is removed meanwhile is still
// called.
void HookList::run_snapshot(GQuark detail, Caller& caller) {
  struct Invocation {
    Hook* hook;
    bool stays;
  };
  Vector<Invocation, 4> invocations;
  {
    const SpinGuard guard(lock_);
    for (Hook* hook = first_.load(std::memory_order_relaxed); hook != nullptr; hook = hook->next) {
      if (hook->active && hook->hears(detail)) {
        ++hook->pins;
        invocations.push_back({hook, true});
      }
    }
  }
  for (Invocation& invocation : invocations)
    invocation.stays = caller.call(invocation.hook->function, invocation.hook->data);
  for (const Invocation& invocation : invocations) {
    const bool is_gone = [&] {
      const SpinGuard guard(lock_);
      return unpin(*invocation.hook, !invocation.stays);
    }();
    if (is_gone)
      invocation.hook->release();
  }
}

}  // namespace gsig
