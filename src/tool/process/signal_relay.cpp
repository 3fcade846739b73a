#include "tool/process/signal_relay.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstring>
#include <string_view>

#include "tool/base/interruption.hpp"

namespace gsig::tool {
namespace {

constexpr std::array kRelayed{SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,   SIGUSR1,  SIGUSR2,
                              SIGALRM, SIGABRT, SIGCONT, SIGVTALRM, SIGWINCH, SIGTSTP};
// What the witness is told in place of a signal's number, when the command is about to stop.
constexpr int kWatchTheProgram = 0;
constexpr int kWatchingInterval = 100;  // In milliseconds.

constinit sem_t* relay_doorbell = nullptr;
constinit std::atomic<pid_t> recipient = 0;
constinit std::atomic<pid_t> witness = 0;
constinit int witness_socket = -1;

// Safe in a signal handler.
bool is_stopped(pid_t process) {
  std::array<char, 32> path{"/proc/"};
  char* end = std::to_chars(path.data() + std::strlen(path.data()), &path.back(), process).ptr;
  std::memcpy(end, "/stat", sizeof "/stat");
  std::array<char, 128> text{};
  const int descriptor = open(path.data(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return false;
  const ssize_t size = read(descriptor, text.data(), text.size());
  close(descriptor);
  const std::string_view status{text.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
  return status.substr(status.rfind(')') + 1).starts_with(" T");
}

// With all signals blocked, so each stays pending until it is asked about.
[[noreturn]] void be_witness(int socket, pid_t command, pid_t program) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // `pkill gsignal` must not reach it, or that would look like a signal to the group.
  prctl(PR_SET_NAME, "witness");
  std::memset(program_invocation_name, '-', std::strlen(program_invocation_name));
  for (int number = -1;;) {
    pollfd request{socket, POLLIN, 0};
    if (poll(&request, 1, number == kWatchTheProgram ? kWatchingInterval : -1) == 0) {
      // Somebody has continued the program alone.
      if (is_stopped(command) && !is_stopped(program))
        kill(command, SIGCONT);
      continue;
    }
    if (recv(socket, &number, sizeof number, 0) <= 0)
      _exit(0);
    sigset_t wanted;
    sigemptyset(&wanted);
    sigaddset(&wanted, number);
    const timespec at_once{};
    const bool has_come = sigtimedwait(&wanted, nullptr, &at_once) == number;
    send(socket, &has_come, sizeof has_come, MSG_NOSIGNAL);
  }
}

void start_witness(pid_t program) {
  std::array<int, 2> sockets{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, sockets.data()) != 0)
    return;
  const pid_t command = getpid();
  // A child that ends with no signal is not among those that waitpid() waits for.
  const auto id = static_cast<pid_t>(syscall(SYS_clone, 0, 0, 0, 0, 0));
  if (id == 0) {
    close(sockets[0]);
    be_witness(sockets[1], command, program);
  }
  close(sockets[1]);
  witness = std::max(id, 0);
  witness_socket = sockets[0];
}

// The kernel signals a group from its youngest member, so the witness has it before the command.
bool ask_witness(int number) {
  if (witness == 0)
    return false;
  // If the group was stopped and the witness still is, no SIGCONT came to the group.
  const bool was_stopped = is_stopped(witness);
  if (was_stopped)
    kill(witness, SIGCONT);
  bool has_come = false;
  if (send(witness_socket, &number, sizeof number, MSG_NOSIGNAL) > 0)
    recv(witness_socket, &has_come, sizeof has_come, 0);
  return has_come && !(was_stopped && number == SIGCONT);
}

void on_signal(int number, siginfo_t* info, void* /*context*/) {
  const int saved_errno = errno;
  const pid_t program = recipient;
  if (program == 0) {
    if (number == SIGINT || number == SIGTERM || number == SIGHUP)
      was_interrupted = true;
  } else if (number != SIGCHLD) {
    // A terminal chooses the group itself, but other senders mean the program wherever it is.
    const bool has_reached_program =
        ask_witness(number) && (info->si_code == SI_KERNEL || getpgid(program) == getpgrp());
    const bool is_from_witness = witness != 0 && info->si_pid == witness;
    if (!has_reached_program && info->si_pid != program && !is_from_witness)
      kill(program, number);
  }
  sem_post(relay_doorbell);
  errno = saved_errno;
}

void relay(int number) {
  struct sigaction action {};
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigfillset(&action.sa_mask);  // One question to the witness at a time.
  sigaction(number, &action, nullptr);
}

}  // namespace

SignalRelay::SignalRelay(pid_t program, sem_t& doorbell) {
  recipient = program;
  relay_doorbell = &doorbell;
  start_witness(program);
  for (const int number : kRelayed) {
    relay(number);
  }
  for (int number = SIGRTMIN; number <= SIGRTMAX; ++number) {
    relay(number);
  }
  relay(SIGCHLD);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

SignalRelay::~SignalRelay() { program_has_ended(); }

void SignalRelay::stop_as_well(int number) {
  sigset_t all;
  sigset_t original;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, &original);
  ask_witness(kWatchTheProgram);
  struct sigaction usual {};
  struct sigaction plain {};
  plain.sa_handler = SIG_DFL;
  const bool is_changed = sigaction(number, &plain, &usual) == 0;  // SIGSTOP cannot be.
  if (is_stopped(recipient))
    raise(number);
  sigset_t others = all;
  sigdelset(&others, number);
  sigprocmask(SIG_SETMASK, &others, nullptr);  // It stops here.
  if (is_changed)
    sigaction(number, &usual, nullptr);
  sigprocmask(SIG_SETMASK, &original, nullptr);
}

void SignalRelay::program_has_ended() {
  recipient = 0;
  std::signal(SIGTSTP, SIG_DFL);
  if (const pid_t id = witness.exchange(0); id != 0) {
    kill(id, SIGKILL);
    waitpid(id, nullptr, __WALL);
    close(witness_socket);
  }
}

}  // namespace gsig::tool
