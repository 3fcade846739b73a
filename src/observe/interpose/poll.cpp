// Wraps the functions in which a main loop waits.

// Fortified headers define these functions in line.
#undef _FORTIFY_SOURCE

#include <poll.h>

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

constinit Next<int(pollfd*, nfds_t, int)> next_poll{"poll"};
constinit Next<int(pollfd*, nfds_t, const timespec*, const sigset_t*)> next_ppoll{"ppoll"};

// Programs poll in the handlers of POSIX signals, where dlsym() is not safe.
[[gnu::constructor]] void find_poll_functions() {
  next_poll.get();
  next_ppoll.get();
}

template <typename Poll>
int watched(Poll poll) {
  const auto began = gsignal_hooks.poll_began.load();
  if (began == nullptr || !began())
    return poll();
  const int result = poll();
  gsignal_hooks.poll_ended.load()();
  return result;
}

}  // namespace

GSIGNAL_EXPORT int poll(pollfd* descriptors, nfds_t count, int timeout) {
  return watched([&] { return next_poll.get()(descriptors, count, timeout); });
}

GSIGNAL_EXPORT int ppoll(pollfd* descriptors, nfds_t count, const timespec* timeout,
                         const sigset_t* mask) {
  return watched([&] { return next_ppoll.get()(descriptors, count, timeout, mask); });
}

}  // namespace gsig::observe
