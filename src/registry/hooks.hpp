// The emission hooks of one signal.
//
// Invariants:
//  - Hooks lie in the order of their ids, which is the order in which they were added.
//  - A hook stays on the list while it is pinned: by being active, or by an emission that is about
//    to call it. Its destroy notifier runs when the last pin goes, with no lock held.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <cstdint>

#include "base/spin_lock.hpp"
#include "host/facts.hpp"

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
  // Whether an emission that begins now will see a hook that is added while it runs. Where hooks
  // are snapshots, that holds only after the signal's first hook.
  [[nodiscard]] bool reach_new_emissions() const {
    return reach_new_emissions_.load(std::memory_order_relaxed);
  }

  // Whether the signal's emissions have to be full ones (emission/emit.hpp), since only those run
  // hooks. GLib decides that at the first emission after the program has changed the signal, so a
  // hook that has returned FALSE still counts. Every other reason is noted here too, which leaves
  // an emission one byte to test.
  enum class FullEmission : std::uint8_t { not_needed, for_hooks, undecided, always };
  [[nodiscard]] FullEmission full_emission() const {
    return full_emission_.load(std::memory_order_relaxed);
  }
  void reconsider_full_emission();
  [[gnu::cold, gnu::noinline]] void decide_full_emission();
  void require_full_emission();

  // Runs the hooks that hear `detail`, in the way of the host's version.
  void run(GQuark detail, Caller& caller);

 private:
  struct Hook;

  // Needs the lock.
  void set_full_emission(FullEmission need);
  void run_as_they_come(GQuark detail, Caller& caller);
  void run_snapshot(GQuark detail, Caller& caller);
  // Drops a pin, and with `deactivate` also the pin of being active, if the hook still has it.
  // Needs the lock. If that was the last, it returns true, and the caller releases the hook.
  [[nodiscard]] bool unpin(Hook& hook, bool deactivate);

  std::atomic<Hook*> first_{nullptr};
  Hook* last_ = nullptr;
  std::atomic<bool> reach_new_emissions_{!host::facts.quirks.snapshots_hooks};
  std::atomic<FullEmission> full_emission_{FullEmission::not_needed};  // Written under the lock.
  SpinLock lock_;
};

}  // namespace gsig
