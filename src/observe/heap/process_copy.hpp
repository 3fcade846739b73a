// Runs a function in a copy of the process, which is a consistent snapshot of all its threads.
//
// Invariant: the program cannot tell. No fork handler runs, no SIGCHLD comes, wait() does not
// return the copy, and the copy has none of the program's descriptors or signal handlers.
#pragma once

#include <functional>

#include "protocol/records.hpp"

namespace gsig::observe::heap {

// Memory that the copy shares with the process. It starts as zeros, and is no root.
class SharedPages {
 public:
  explicit SharedPages(std::size_t size);
  SharedPages(const SharedPages&) = delete;
  SharedPages& operator=(const SharedPages&) = delete;
  ~SharedPages();

  // Null if there was no room.
  template <typename T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(pages_);
  }

 private:
  void* pages_;
  std::size_t size_;
};

// A copy that is `blocked` waits for what another thread was doing. A later one may not.
enum class CopyEnd { finished, refused, crashed, stuck, blocked };

// The copy is stuck when `steps`, which it shares, stands still for some seconds. `waiting` is
// called now and then.
[[nodiscard]] CopyEnd run_in_copy(const std::function<void()>& work, const record::Counter& steps,
                                  const std::function<void()>& waiting);

}  // namespace gsig::observe::heap
