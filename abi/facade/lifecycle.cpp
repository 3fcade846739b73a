// Bringing the engine up.
#include "abi/facade/facade.hpp"
#include "base/fork_gate.hpp"
#include "base/process_barrier.hpp"
#include "handlers/connect.hpp"
#include "handlers/emitter.hpp"

namespace gsig::facade {

void start_engine() {
  enable_process_barrier();
  // In this order, so that the child's locks are open before its frames are taken back.
  ForkGate::install();
  Emitter::install_fork_handler();

  constexpr auto kFlags =
      static_cast<GSignalFlags>(G_SIGNAL_RUN_FIRST | G_SIGNAL_NO_RECURSE | G_SIGNAL_DETAILED |
                                G_SIGNAL_NO_HOOKS | G_SIGNAL_ACTION);
  facade::g_signal_new("notify", G_TYPE_OBJECT, kFlags, offsetof(GObjectClass, notify), nullptr,
                       nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_PARAM);
}

void forget_self_test() { set_next_handler_id(1); }

}  // namespace gsig::facade
