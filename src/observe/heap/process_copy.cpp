#include "observe/heap/process_copy.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <string>

#include "observe/heap/own_memory.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::heap {
namespace process_copy {
namespace {

constexpr record::Nanoseconds kPatience = 10 * kSecond;
constexpr record::Nanoseconds kLongestSleep = 30 * kMillisecond;
constexpr record::Nanoseconds kLongestNap = 10 * kMillisecond;

[[noreturn]] void leave(int status) {
  for (;;)
    syscall(SYS_exit_group, status);
}

[[noreturn]] void be_the_copy(const std::function<void()>& work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#ifdef SYS_close_range
  syscall(SYS_close_range, 0, ~0U, 0);
#endif
  // If memory runs out, the copy is to go and not the program.
  if (const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC); score >= 0) {
    [[maybe_unused]] const ssize_t written = write(score, "1000", 4);
    close(score);
  }
  // A fault must leave no core dump, and wake no crash reporter.
  sigset_t faults;
  sigemptyset(&faults);
  struct sigaction action {};
  action.sa_handler = leave;
  for (const int fault : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS}) {
    sigaction(fault, &action, nullptr);
    sigaddset(&faults, fault);
  }
  pthread_sigmask(SIG_UNBLOCK, &faults, nullptr);
  allocate_from_pages();
  work();
  leave(0);
}

// The copy has no reason to sleep, but for a lock or a task of a thread that it lacks.
bool is_asleep(pid_t copy) {
  const int file = open(("/proc/" + std::to_string(copy) + "/stat").c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return false;
  std::array<char, 64> text{};
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  return size > 0 && std::string_view(text.data(), size).find(") S ") != std::string_view::npos;
}

pid_t start_copy(const std::function<void()>& work) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  // With no signal among the flags, its end is told to nobody. A debugger would take it for a
  // thread.
  const auto copy = static_cast<pid_t>(syscall(SYS_clone, CLONE_UNTRACED, 0, 0, 0, 0));
  if (copy == 0)
    be_the_copy(work);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return copy;
}

}  // namespace
}  // namespace process_copy

SharedPages::SharedPages(std::size_t size)
    : pages_{mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE,
                  -1, 0)},
      size_{size} {
  if (pages_ == MAP_FAILED)
    pages_ = nullptr;
}

SharedPages::~SharedPages() {
  if (pages_ != nullptr)
    munmap(pages_, size_);
}

CopyEnd run_in_copy(const std::function<void()>& work, const record::Counter& steps,
                    const std::function<void()>& waiting) {
  const pid_t copy = process_copy::start_copy(work);
  if (copy < 0)
    return CopyEnd::refused;
  std::uint64_t seen = 0;
  // Naps are added up, and the clock is not read, so a stop of the whole job does not count.
  record::Nanoseconds still_for = 0;
  record::Nanoseconds asleep_for = 0;
  bool is_stuck = false;
  int status = 0;
  for (record::Nanoseconds nap = kMillisecond / 4;; nap += nap / 4) {
    const pid_t ended = waitpid(copy, &status, __WCLONE | WNOHANG);
    if (ended == copy && status == 0)
      return CopyEnd::finished;
    if (ended != 0)
      return !is_stuck                             ? CopyEnd::crashed
             : still_for > process_copy::kPatience ? CopyEnd::stuck
                                                   : CopyEnd::blocked;
    nap = std::min(nap, process_copy::kLongestNap);
    const timespec time{0, static_cast<long>(nap)};
    nanosleep(&time, nullptr);
    waiting();
    const std::uint64_t reached = steps;
    still_for = std::exchange(seen, reached) == reached ? still_for + nap : 0;
    asleep_for = still_for != 0 && process_copy::is_asleep(copy) ? asleep_for + nap : 0;
    if ((still_for > process_copy::kPatience || asleep_for > process_copy::kLongestSleep) &&
        !std::exchange(is_stuck, true))
      syscall(SYS_kill, copy, SIGKILL);
  }
}

}  // namespace gsig::observe::heap
