// Makes the command stand in for the program, as far as POSIX signals go.
//
// A signal that was sent to the command alone is passed on. One that was sent to its process group
// has reached the program already, and the kernel does not say which it was. So a *witness*, an
// idle process in the same group, is asked whether it got the signal too.
//
// Invariants:
//  - No signal that could end the program ends the command, which so lives to write its report.
//  - There is at most one, since signal handlers are global.
#pragma once

#include <semaphore.h>
#include <sys/types.h>

namespace gsig::tool {

class SignalRelay {
 public:
  // All signals are blocked. Each that arrives later rings the doorbell.
  SignalRelay(pid_t program, sem_t& doorbell);
  SignalRelay(const SignalRelay&) = delete;
  SignalRelay& operator=(const SignalRelay&) = delete;
  ~SignalRelay();

  // The program has stopped, and whoever waits for the command must see that.
  static void stop_as_well(int number);
  static void program_has_ended();
};

}  // namespace gsig::tool
