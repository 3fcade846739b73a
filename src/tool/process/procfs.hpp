// What /proc tells of another process. None of it stops or traces the process.
#pragma once

#include <sys/types.h>

#include <memory>
#include <string>

#include "protocol/inspection.hpp"
#include "protocol/shared_file.hpp"

namespace gsig::tool {

// That of the run which the process belongs to or supervises. Throws Error.
[[nodiscard]] std::unique_ptr<SharedFile> open_shared_file_of(pid_t process);

// True for the ancestor itself too.
[[nodiscard]] bool descends_from(pid_t process, pid_t ancestor);
// Empty if the thread has gone.
[[nodiscard]] std::string name_of_thread(pid_t process, pid_t thread);
// A thread that would now run a handler for the signal, the main one if it can. 0 if there is none.
[[nodiscard]] pid_t thread_that_catches(pid_t process, int signal);

struct SystemCall : record::BlockedCall {
  std::uint64_t third_argument = 0;
};

// All zeros if the thread is in none, or if the kernel does not tell.
[[nodiscard]] SystemCall system_call_of(pid_t process, pid_t thread);

}  // namespace gsig::tool
