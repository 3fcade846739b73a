#include "observe/runtime/ending.hpp"
#include "observe/heap/own_memory.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>

#include "observe/capture/peek.hpp"
#include "observe/runtime/other_tools.hpp"
#include "observe/runtime/per_thread.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe {
namespace ending {
namespace {

// The program's own handlers with SA_ONSTACK come to run on it too, so it is ample.
constexpr std::size_t kSpareStackSize = 256 << 10;
// A copy needs a few milliseconds, unless it meets a lock that another thread had.
constexpr record::Nanoseconds kPatience = 3 * kSecond;
constexpr std::uintptr_t kLargestFrame = 1 << 20;

constinit Runtime* the_runtime = nullptr;
constinit std::atomic<bool> has_begun = false;

// With a guard page below it.
class SpareStack {
 public:
  SpareStack() {
    if (is_usable())
      mprotect(base_, getpagesize(), PROT_NONE);
  }
  SpareStack(const SpareStack&) = delete;
  SpareStack& operator=(const SpareStack&) = delete;
  ~SpareStack() {
    if (is_usable())
      munmap(base_, kSpareStackSize);
  }

  [[nodiscard]] bool is_usable() const { return base_ != MAP_FAILED; }
  [[nodiscard]] void* base() const { return base_; }
  [[nodiscard]] void* top() const { return static_cast<std::byte*>(base_) + kSpareStackSize; }

 private:
  void* base_ = mmap(nullptr, kSpareStackSize, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
};

// Lets the stand-in run on a thread whose stack is full, unless the program has seen to that.
class AlternateStack {
 public:
  AlternateStack() {
    const stack_t ours{stack_.base(), 0, kSpareStackSize};
    if (stack_.is_usable() && (current().ss_flags & SS_DISABLE) != 0)
      sigaltstack(&ours, nullptr);
  }
  AlternateStack(const AlternateStack&) = delete;
  AlternateStack& operator=(const AlternateStack&) = delete;
  ~AlternateStack() {
    const stack_t none{nullptr, SS_DISABLE, 0};
    if (current().ss_sp == stack_.base())
      sigaltstack(&none, nullptr);
  }

 private:
  static stack_t current() {
    stack_t stack{};
    sigaltstack(nullptr, &stack);
    return stack;
  }

  SpareStack stack_;
};

bool is_crash(const siginfo_t& info) {
  constexpr std::array kCrashes{SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP};
  // Watchdogs send SIGABRT.
  return std::ranges::count(kCrashes, info.si_signo) != 0 &&
         (info.si_code > 0 || info.si_pid == getpid());
}

Ending describe(const siginfo_t& info, const ucontext_t& context) {
  Ending ending;
  ending.signal = info.si_signo;
  ending.thread = gettid();
  ending.is_crash = is_crash(info);
#if defined(__x86_64__) && defined(__LP64__)
  const auto& registers = context.uc_mcontext.gregs;
  ending.registers = {reinterpret_cast<const std::uintptr_t*>(registers), REG_RSP};
  ending.at = {word(registers[REG_RIP]) + 1, word(registers[REG_RSP]), word(registers[REG_RBP])};
  const bool is_bad_address = info.si_signo == SIGSEGV && info.si_code > 0;
  const std::uintptr_t address = word(info.si_addr);
  if (is_bad_address && address == word(registers[REG_RIP])) {
    // A call has led to no code, so the caller is where the stack goes on.
    ending.at.return_address = peek<std::uintptr_t>(ending.at.stack_pointer).value_or(0);
    ending.at.stack_pointer += sizeof address;
  } else if (is_bad_address && address + getpagesize() - ending.at.stack_pointer < kLargestFrame) {
    ending.is_stack_overflow = !peek<char>(std::min(address, ending.at.stack_pointer));
  }
#else
  static_cast<void>(context);
#endif
  return ending;
}

int tell_listeners(void* ending) {
  heap::allocate_from_pages();  // The crash may have come from a corrupted heap.
  close(STDERR_FILENO);         // The allocator would say again what it has found.
  prctl(PR_SET_DUMPABLE, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  static_cast<void>(the_runtime->recorder.update());
  the_runtime->events.ending(*static_cast<const Ending*>(ending));
  _exit(0);
}

void pause_briefly() {
  const timespec time{0, kMillisecond};
  syscall(SYS_nanosleep, &time, nullptr);  // Not the function, at which a thread may be cancelled.
}

enum class Outcome { told, crashed, impossible };

// Not fork(), whose handlers take locks. The copy ends with no SIGCHLD, and wait() never sees it.
Outcome tell_in_a_copy(Ending& ending) {
  const SpareStack stack;
  const pid_t copy = stack.is_usable() ? clone(tell_listeners, stack.top(), 0, &ending) : -1;
  if (copy < 0)
    return Outcome::impossible;
  const record::Nanoseconds deadline = now() + kPatience;
  int status = 0;
  while (waitpid(copy, &status, __WALL | WNOHANG) == 0) {
    if (now() > deadline) {
      kill(copy, SIGKILL);
      waitpid(copy, nullptr, __WALL);
      return Outcome::impossible;
    }
    pause_briefly();
  }
  return status == 0 ? Outcome::told : Outcome::crashed;
}

void tell(Ending ending) {
  Runtime& runtime = *the_runtime;
  record::Process* process = runtime.recorder.announced_process();
  // A child of vfork() has its parent's memory.
  if (process == nullptr || process->id != getpid() || runtime.is_aborting)
    return;
  if (has_begun.exchange(true)) {
    // The first thread is to say how the process ends.
    for (const record::Nanoseconds deadline = now() + 3 * kPatience; now() < deadline;) {
      pause_briefly();
    }
    return;
  }
  const auto is_busy = [](const ThreadState* thread) { return thread->is_inside_a_signal(); };
  if (runtime.seize() && !ending.is_crash && std::ranges::none_of(runtime.threads(), is_busy))
    return;
  Outcome outcome = tell_in_a_copy(ending);
  if (outcome == Outcome::crashed) {
    ending.may_ask_scripts = false;
    outcome = tell_in_a_copy(ending);
  }
  if (outcome == Outcome::told)  // Otherwise the command does what it can from the mirror.
    process->ended = now();
}

void stand_in(int number, siginfo_t* info, void* raw_context) {
  const ErrnoGuard errno_guard;
  auto& context = *static_cast<ucontext_t*>(raw_context);
  tell(describe(*info, context));
  // The signal comes again as it was, as soon as this returns. ppoll() would have it blocked then.
  hooks->restore_default(number);
  sigdelset(&context.uc_sigmask, number);
  if (syscall(SYS_rt_tgsigqueueinfo, getpid(), gettid(), number, info) != 0)
    raise(number);
}

void thread_began() {
  const ErrnoGuard errno_guard;
  static const bool is_standing_in = [] {
    // The first process of a namespace ignores the signals whose action is the default.
    const bool may = !is_debugged() && !has_memory_checker() && getpid() != 1;
    if (may)
      hooks->stand_in_for_defaults(stand_in);
    return may;
  }();
  if (is_standing_in)
    static_cast<void>(per_thread<AlternateStack>());
}

}  // namespace
}  // namespace ending

void watch_ending(Runtime& runtime) {
  if (hooks == nullptr || !runtime.events.ending.is_heard())
    return;
  ending::the_runtime = &runtime;
  static_cast<void>(has_memory_checker());
  runtime.events.thread_began.listen(ending::thread_began);
}

}  // namespace gsig::observe
