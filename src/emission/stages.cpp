#include "emission/stages.hpp"

namespace gsig {

// Restarts are rare, so those of every signature share the general code.
[[gnu::noinline]] void restart_stages(Signal& signal, Emission& emission,
                                      const Arguments& arguments, Results* results) {
  Results none(signal, nullptr);
  const Stages<kAnyArity> stages(signal, *emission.record, LockHolder::current(), emission,
                                 arguments, results != nullptr ? results : &none);
  while (emission.state == Emission::State::restarting) {
    emission.state = Emission::State::running;
    bool may_restart = true;
    if (observer != nullptr)
      emission.record->while_unlocked(LockHolder::current(), [&] {
        may_restart = observer->emission_restarts(emission.token());
      });
    if (!may_restart)
      return;
    // A request that came while the lock was open is met by this pass.
    if (emission.state == Emission::State::restarting)
      emission.state = Emission::State::running;
    stages.run_once();
  }
}

}  // namespace gsig
