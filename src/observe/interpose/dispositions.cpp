// Wraps the functions that set and tell the action of a POSIX signal, so that the module can stand
// in for a default action unseen.
//
// Invariants:
//  - The stand-in is installed only where the program would have SIG_DFL. Its own handlers, and
//    SIG_IGN, go to the kernel as they are.
//  - All of it is safe in a signal handler.

#include <algorithm>
#include <array>
#include <cerrno>

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

using Action = struct sigaction;
using SetHandler = sighandler_t(int, sighandler_t);

// The crashes, and the ways in which people and time limits end a program.
constexpr std::array kFatal{SIGSEGV, SIGBUS,  SIGILL,  SIGFPE, SIGABRT, SIGTRAP,
                            SIGINT,  SIGTERM, SIGQUIT, SIGHUP, SIGALRM, SIGXCPU};

constinit Next<int(int, const Action*, Action*)> next_sigaction{"sigaction"};
constinit Next<SetHandler> next_signal{"signal"};
constinit Next<SetHandler> next_sysv_signal{"__sysv_signal"};
constinit Next<SetHandler> next_sigset{"sigset"};

constinit std::atomic<SignalAction> stand_in = nullptr;
constinit std::array<Action, 32> replaced{};  // With the flags and the mask that the program gave.

[[gnu::constructor]] void find_signal_functions() {
  next_sigaction.get();
  next_signal.get();
  next_sysv_signal.get();
  next_sigset.get();
}

bool is_stand_in(sighandler_t handler) {
  return handler != SIG_DFL &&
         reinterpret_cast<void*>(handler) == reinterpret_cast<void*>(stand_in.load());
}

void replace_if_default(int number) {
  Action current{};
  if (stand_in == nullptr || std::find(kFatal.begin(), kFatal.end(), number) == kFatal.end() ||
      next_sigaction.get()(number, nullptr, &current) != 0 || current.sa_handler != SIG_DFL)
    return;
  replaced[number] = current;
  Action ours{};
  ours.sa_sigaction = stand_in;
  ours.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigfillset(&ours.sa_mask);
  // Another thread may have installed a handler meanwhile.
  if (next_sigaction.get()(number, &ours, &current) == 0 && current.sa_handler != SIG_DFL)
    next_sigaction.get()(number, &current, nullptr);
}

sighandler_t set_with(Next<SetHandler>& next, int number, sighandler_t handler) {
  const sighandler_t old = next.get()(number, handler);
  if (old != SIG_ERR && handler == SIG_DFL)
    replace_if_default(number);
  return is_stand_in(old) ? SIG_DFL : old;
}

}  // namespace

void stand_in_for_defaults(SignalAction action) {
  stand_in = action;
  std::for_each(kFatal.begin(), kFatal.end(), replace_if_default);
}

void restore_default(int number) { next_sigaction.get()(number, &replaced[number], nullptr); }

GSIGNAL_EXPORT int sigaction(int number, const Action* action, Action* old) noexcept {
  const bool sets_default = action != nullptr && action->sa_handler == SIG_DFL;
  if (next_sigaction.get()(number, action, old) != 0)
    return -1;
  if (old != nullptr && is_stand_in(old->sa_handler))
    *old = replaced[number];
  if (sets_default)
    replace_if_default(number);
  return 0;
}

GSIGNAL_EXPORT sighandler_t signal(int number, sighandler_t handler) noexcept {
  return set_with(next_signal, number, handler);
}

GSIGNAL_EXPORT sighandler_t bsd_signal(int number, sighandler_t handler) noexcept {
  return set_with(next_signal, number, handler);
}

// What signal() is in a program that is compiled as strict C.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): glibc's name.
GSIGNAL_EXPORT sighandler_t __sysv_signal(int number, sighandler_t handler) noexcept {
  return set_with(next_sysv_signal, number, handler);
}

GSIGNAL_EXPORT sighandler_t sysv_signal(int number, sighandler_t handler) noexcept {
  return set_with(next_sysv_signal, number, handler);
}

GSIGNAL_EXPORT sighandler_t sigset(int number, sighandler_t handler) noexcept {
  return set_with(next_sigset, number, handler);
}

}  // namespace gsig::observe
