// Serves `gsignal inspect --leaks`, also in a process that is idle or hung.
//
// A request comes as a signal. A thread to wait for it would be there in every run, where it breaks
// unshare() and programs that fork and then work; a descriptor in the main loop would not reach a
// process that hangs. A handler is nothing until a user asks.
//
// Invariant: the signal may have interrupted anything, malloc() included. So the handler takes no
// lock and does not allocate. It only waits for a copy of the process, which alone can get stuck.

#include <link.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "observe/heap/leaks.hpp"
#include "observe/heap/own_memory.hpp"
#include "observe/heap/process_copy.hpp"
#include "observe/runtime/listeners.hpp"
#include "protocol/inspection.hpp"

namespace gsig::observe::collectors::leak_requests {
namespace {

using State = record::LeakRequest::State;

// In seconds.
constexpr unsigned kLongestProbe = 1;
constexpr unsigned kLongestSurvey = 300;

constinit Runtime* served = nullptr;

// For the copy.
void die_after(unsigned seconds) {
  std::signal(SIGALRM, SIG_DFL);
  sigset_t alarm_only;
  sigemptyset(&alarm_only);
  sigaddset(&alarm_only, SIGALRM);
  pthread_sigmask(SIG_UNBLOCK, &alarm_only, nullptr);
  alarm(seconds);
}

// A lock that was held when the copy was made stays held. This takes those that a survey needs.
void probe_locks() {
  constexpr std::size_t kUncachedSize = 4096;
  g_free(g_malloc(kUncachedSize));
  g_free(g_type_children(G_TYPE_OBJECT, nullptr));
  g_quark_try_string("notify");
  dl_iterate_phdr([](dl_phdr_info*, std::size_t, void*) { return 1; }, nullptr);
}

// What the interrupted code had in its general registers.
struct Registers {
  std::array<std::uint64_t, 32> general{};
  std::uintptr_t stack_pointer = 0;  // 0 on an unknown architecture.
};

Registers registers_in([[maybe_unused]] const mcontext_t& context) {
  Registers registers;
#if defined(__x86_64__)
  std::copy_n(context.gregs, REG_RSP, registers.general.begin());
  registers.stack_pointer = context.gregs[REG_RSP];
#elif defined(__aarch64__)
  std::copy(std::begin(context.regs), std::end(context.regs), registers.general.begin());
  registers.stack_pointer = context.sp;
#endif
  return registers;
}

[[gnu::noinline]] void wipe_unused_stack() {
  std::array<char, 16 << 10> below;
  explicit_bzero(below.data(), below.size());
}

// Runs in the copy, which writes to the same shared file.
//
// The stack is a root, and the signal's frames lie where the program has just been at work. What it
// left in their gaps would hide its newest leak. So they are wiped, and this cannot return.
[[noreturn, gnu::noinline]] void answer(record::LeakRequest& request, const mcontext_t& context) {
  const Registers registers = registers_in(context);
  if (void* frames = __builtin_dwarf_cfa(); word(frames) < registers.stack_pointer)
    explicit_bzero(frames, registers.stack_pointer - word(frames));
  Runtime& runtime = *served;
  // The survey makes a copy of its own, in which such pages would be roots.
  heap::allocate_from_pages(false);
  die_after(kLongestProbe);
  if (!runtime.seize())
    _exit(1);
  probe_locks();
  die_after(kLongestSurvey);
  runtime.findings.divert_to(request.inspection);
  wipe_unused_stack();
  const heap::Survey survey = heap::find_leaks(runtime, heap::Moment::running);
  for (const heap::Leak& leak : survey.leaks) {
    heap::report(runtime, survey, leak);
  }
  heap::report_trouble(runtime, survey);
  asm volatile("" : : "m"(registers));  // Until now they have been roots.
  request.is_answered = true;
  _exit(0);
}

// Whether another handler is about to run, and would have ended the call too.
bool is_signal_due(const ucontext_t& context) {
  sigset_t pending;
  sigpending(&pending);
  for (int signal = 1; signal < NSIG; ++signal) {
    struct sigaction action {};
    if (signal != record::kRequestSignal && sigismember(&pending, signal) == 1 &&
        sigismember(&context.uc_sigmask, signal) == 0 && sigaction(signal, nullptr, &action) == 0 &&
        action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN)
      return true;
  }
  return false;
}

// SA_RESTART does not cover sleep() and its like. This does for them what the kernel does for the
// rest: it steps back to the instruction that made the call.
void restart([[maybe_unused]] const record::BlockedCall& call,
             [[maybe_unused]] mcontext_t& registers) {
  [[maybe_unused]] const auto is_interrupted = [&](std::uint64_t next, std::uint64_t stack,
                                                   std::uint64_t result) {
    return next == call.next_instruction && stack == call.stack_pointer &&
           static_cast<std::int64_t>(result) == -EINTR;
  };
#if defined(__x86_64__)
  greg_t* general = registers.gregs;
  if (is_interrupted(general[REG_RIP], general[REG_RSP], general[REG_RAX])) {
    general[REG_RAX] = static_cast<greg_t>(call.number);
    general[REG_RIP] -= 2;
  }
#elif defined(__aarch64__)
  if (is_interrupted(registers.pc, registers.sp, registers.regs[0])) {
    registers.regs[0] = call.first_argument;
    registers.pc -= 4;
  }
#endif
}

void on_signal(int /*signal*/, siginfo_t* info, void* interrupted) {
  const ErrnoGuard errno_guard;
  const SharedFile& file = served->file;
  const auto offset = static_cast<std::uint32_t>(info->si_value.sival_int);
  record::LeakRequest* request = file.at(record::Ref<record::LeakRequest>{offset});
  if (info->si_code != SI_QUEUE || request == nullptr || request->process != getpid())
    return;
  auto& context = *static_cast<ucontext_t*>(interrupted);
  const record::BlockedCall call = request->to_restart;
  if (State asked = State::asked; request->state.compare_exchange_strong(asked, State::taken)) {
    record::Counter steps = 0;  // The copy keeps its own time limits.
    (void)heap::run_in_copy([&] { answer(*request, context.uc_mcontext); }, steps,
                            [&steps] { ++steps; });
    request->state = State::returned;
  }
  if (!is_signal_due(context))
    restart(call, context.uc_mcontext);
}

}  // namespace

void start(Runtime& runtime) {
  served = &runtime;
  struct sigaction action {};
  if (sigaction(record::kRequestSignal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL)
    return;
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(record::kRequestSignal, &action, nullptr);
}

}  // namespace gsig::observe::collectors::leak_requests
