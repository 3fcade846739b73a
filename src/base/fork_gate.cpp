#include "base/fork_gate.hpp"

#include <pthread.h>

#include "base/backoff.hpp"
#include "base/process_barrier.hpp"

namespace gsig {
namespace {

using Holders = PerThread<LockHolder>;

constinit std::atomic<unsigned> forks{0};

void close_gate() {
  const LockHolder* self = &LockHolder::current();
  wait_until([&] {
    const LockHolder* nobody = nullptr;
    return forking_thread.compare_exchange_strong(nobody, self);
  });
  ++forks;
  bool alone = true;
  Holders::for_each_other([&](LockHolder& /*other*/) { alone = false; });
  if (alone)
    return;

  // Spin locks first, because a thread gets a new token only while it holds one.
  process_barrier();
  Holders::for_each_other([](LockHolder& other) {
    wait_until([&] { return other.spin_locks.load() == 0; });
    other.token.store(kNoToken);
  });
  process_barrier();
  Holders::for_each_other(
      [](LockHolder& other) { wait_until([&] { return other.inside.load() == nullptr; }); });
}

void open_gate() { forking_thread.store(nullptr); }

void open_gate_in_child() {
  Holders::end_other_threads();
  open_gate();
}

}  // namespace

void wait_at_fork_gate() {
  const gint64 deadline = g_get_monotonic_time() + G_USEC_PER_SEC;
  const unsigned fork = forks.load();
  wait_until([&] {
    if (forks.load() != fork)
      return true;
    if (g_get_monotonic_time() > deadline)
      forking_thread.store(nullptr);
    return forking_thread.load() == nullptr;
  });
}

void install_fork_gate() { pthread_atfork(close_gate, open_gate, open_gate_in_child); }

}  // namespace gsig
