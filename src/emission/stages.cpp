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
    stages.run_once();
  }
}

}  // namespace gsig
