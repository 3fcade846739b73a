#include "emission/stages.hpp"

namespace gsig {

// Restarts are rare, so those of every signature share the general code.
[[gnu::noinline]] void restart_stages(Signal& signal, Frame& frame, const Arguments& arguments,
                                      Results* results) {
  Results none(signal, nullptr);
  const Stages<kAnyArity> stages(signal, *frame.record, LockHolder::current(), frame, arguments,
                                 results != nullptr ? results : &none);
  while (frame.state == Frame::State::restarting) {
    frame.state = Frame::State::running;
    bool may_restart = true;
    if (observer != nullptr)
      frame.record->while_unlocked(
          LockHolder::current(), [&] { may_restart = observer->emission_restarts(frame.token()); });
    if (!may_restart)
      return;
    // A request that came while the lock was open is met by this pass.
    if (frame.state == Frame::State::restarting)
      frame.state = Frame::State::running;
    stages.run_once();
  }
}

}  // namespace gsig
