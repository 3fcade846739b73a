// Bringing the engine up.
#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "base/fork_gate.hpp"
#include "base/process_barrier.hpp"
#include "handlers/connect.hpp"
#include "handlers/emitting_thread.hpp"
#include "registry/registry.hpp"

namespace gsig::facade {

void start_engine() {
  enable_process_barrier();
  // In this order, so that the child's locks are open before its emissions are taken back.
  ForkGate::install();
  EmittingThread::install_fork_handler();

  constexpr auto kFlags =
      static_cast<GSignalFlags>(G_SIGNAL_RUN_FIRST | G_SIGNAL_NO_RECURSE | G_SIGNAL_DETAILED |
                                G_SIGNAL_NO_HOOKS | G_SIGNAL_ACTION);
  facade::g_signal_new("notify", G_TYPE_OBJECT, kFlags, offsetof(GObjectClass, notify), nullptr,
                       nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_PARAM);

  // The self-test has GSignalGroup register its signals, which must not take the program's ids.
  constexpr guint kIdsForSelfTest = 16;
  set_next_signal_id(Signal::kLastId - kIdsForSelfTest + 1);
}

void forget_self_test() {
  forget_diagnostics();
  set_next_handler_id(1);
  set_next_signal_id(Signal::kNotifyId + 1);
}

}  // namespace gsig::facade
