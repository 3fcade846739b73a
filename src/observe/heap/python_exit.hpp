// Python clears its modules before the process exits. After that, what a list held seems to be held
// only by handlers, and what a global's handlers held is gone. So a survey has to come before.
#pragma once

namespace gsig::observe::heap {

// It needs the module's lock to be open. `exiting` will run without it.
void prepare_python_exit(void (*exiting)());
// Has Python's `atexit` call that function, if the process is an interpreter. It waits for nothing.
void watch_python_exit();

}  // namespace gsig::observe::heap
