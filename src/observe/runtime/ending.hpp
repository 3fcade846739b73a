// The last moment of a process that a POSIX signal is about to end.
//
// The module stands in for the signal's default action. It forks, and tells its listeners in the
// copy, where all threads stand still. So they may allocate, read any thread's state without a
// lock, ask an interpreter, and even crash or hang: the core dump is of a process that they have
// not touched. The signal then takes its default action, with the registers that it came with.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <span>

#include "observe/capture/stack_mark.hpp"

namespace gsig::observe {

struct Ending {
  int signal = 0;
  pid_t thread = 0;
  bool is_crash = false;  // The process brought it on itself. Otherwise it was interrupted.
  bool is_stack_overflow = false;
  StackMark at;  // Its return address is one past the instruction, so that it reads like any other.
  std::span<const std::uintptr_t> registers;
  bool may_ask_scripts = true;  // False in a second copy, after the first has failed.
};

class Runtime;

// Feeds the event `ending`, if anyone listens to it. It does so from the first time that a thread
// needs its state, and never under a debugger, a sanitizer or valgrind.
void watch_ending(Runtime& runtime);

}  // namespace gsig::observe
