// Hides the module's system calls from the program.
#pragma once

#include <pthread.h>

#include <cerrno>

namespace gsig::observe {

// Keeps errno, and keeps the thread from being cancelled at a system call of ours.
class ErrnoGuard {
 public:
  ErrnoGuard() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state_); }
  ~ErrnoGuard() {
    pthread_setcancelstate(cancel_state_, nullptr);
    errno = errno_;
  }
  ErrnoGuard(const ErrnoGuard&) = delete;
  ErrnoGuard& operator=(const ErrnoGuard&) = delete;

 private:
  int errno_ = errno;
  int cancel_state_ = PTHREAD_CANCEL_ENABLE;
};

}  // namespace gsig::observe
