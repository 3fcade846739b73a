// The emission hooks of one signal.
//
// Invariants:
//  - Hooks lie in the order of their ids, which is the order in which they were added.
//  - A hook stays on the list while it is pinned: by being active, or by an emission that is about
//    to call it. Its destroy notifier runs when the last pin goes, with no lock held.
#pragma once

#include <glib-object.h>

#include <atomic>

#include "base/spin_lock.hpp"

namespace gsig {

class HookList {
 public:
  // Calls one hook for an emission, and says whether the hook stays.
  class Caller {
   public:
    virtual bool call(GSignalEmissionHook hook, gpointer data) = 0;

   protected:
    ~Caller() = default;
  };

  gulong add(GQuark detail, GSignalEmissionHook function, gpointer data, GDestroyNotify destroy);
  // False if there is no such hook.
  bool remove(gulong id);

  // Relaxed: an emission that races with add() may or may not see the hook.
  [[nodiscard]] bool empty() const { return first_.load(std::memory_order_relaxed) == nullptr; }
  [[nodiscard]] bool ever_had_any() const { return ever_had_any_.load(std::memory_order_relaxed); }

  // Runs the hooks that hear `detail`, in the way of the host's version.
  void run(GQuark detail, Caller& caller);

 private:
  struct Hook;

  void run_as_they_come(GQuark detail, Caller& caller);
  void run_snapshot(GQuark detail, Caller& caller);
  // Drops a pin, and with `deactivate` also the pin of being active, if the hook still has it.
  void unpin(Hook& hook, bool deactivate);

  std::atomic<Hook*> first_{nullptr};
  Hook* last_ = nullptr;
  std::atomic<bool> ever_had_any_{false};
  SpinLock lock_;
};

}  // namespace gsig
