#include "tool/program.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "tool/error.hpp"

namespace gsig::tool {
namespace {

constexpr std::array kForwarded{SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,   SIGUSR1, SIGUSR2,
                                SIGALRM, SIGABRT, SIGCONT, SIGVTALRM, SIGWINCH};

// For helpers that end when they see that the program has.
constexpr record::Nanoseconds kGrace = 200'000'000;

constinit sem_t* doorbell = nullptr;
constinit std::atomic<pid_t> recipient = 0;
constinit std::atomic<bool> was_interrupted = false;  // After the program itself had ended.

void on_signal(int number, siginfo_t* info, void* /*context*/) {
  const int saved_errno = errno;
  // The terminal signals the whole group, but tells only a session's leader that it has hung up.
  const bool has_reached_program =
      info->si_code == SI_KERNEL && (number != SIGHUP || getsid(0) != getpid());
  if (recipient != 0 && number != SIGCHLD && !has_reached_program && info->si_pid != recipient)
    kill(recipient, number);
  if (recipient == 0 && (number == SIGINT || number == SIGTERM || number == SIGHUP))
    was_interrupted = true;
  sem_post(doorbell);
  errno = saved_errno;
}

void handle_signals() {
  struct sigaction action {};
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  for (const int number : kForwarded) {
    sigaction(number, &action, nullptr);
  }
  for (int number = SIGRTMIN; number <= SIGRTMAX; ++number) {
    sigaction(number, &action, nullptr);
  }
  sigaction(SIGCHLD, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

// 0 if `path` can be run.
int obstacle(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), X_OK) != 0)
    return errno;
  return S_ISDIR(status.st_mode) ? EISDIR : 0;
}

Error cannot_run(const std::string& name, int number) {
  return Error{with_reason("cannot run " + name, number),
               number == ENOENT ? kNotFound : kCannotExecute};
}

[[noreturn]] void become_program(const std::string& path, std::vector<std::string> words,
                                 int failure_pipe) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);  // The one signal that cannot be passed on.
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);
  execvp(path.c_str(), arguments.data());
  const int number = errno;
  _exit(write(failure_pipe, &number, sizeof number) > 0 ? kCannotExecute : kOwnFailure);
}

}  // namespace

std::string find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    if (const int number = obstacle(name); number != 0)
      throw cannot_run(name, number);
    return name;
  }
  const char* variable = std::getenv("PATH");
  const std::string directories = variable != nullptr ? variable : "/bin:/usr/bin";
  for (std::size_t begin = 0, end = 0; end != std::string::npos; begin = end + 1) {
    end = directories.find(':', begin);
    std::string path = directories.substr(begin, end - begin);
    path.append(path.empty() ? "./" : "/").append(name);
    if (obstacle(path) == 0)
      return path;
  }
  const std::string hint = obstacle(name) == 0 ? " (did you mean ./" + name + "?)" : "";
  throw Error{"cannot run " + name + ": not found in PATH" + hint, kNotFound};
}

Program::Program(const std::string& path, const Options& options, const Session& session)
    : waits_for_children_{options.wait_for_children} {
  std::array<int, 2> failure{};
  if (pipe2(failure.data(), O_CLOEXEC) != 0)
    throw cannot_run(path, errno);
  if (waits_for_children_ || options.mode != record::Mode::run)
    prctl(PR_SET_CHILD_SUBREAPER, 1);

  // Signals wait until the command has its handlers, which the child must not inherit.
  sigset_t all;
  sigset_t original;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, &original);
  const sighandler_t on_child = std::signal(SIGCHLD, SIG_DFL);
  id_ = fork();
  if (id_ == 0) {
    std::signal(SIGCHLD, on_child);
    sigprocmask(SIG_SETMASK, &original, nullptr);
    session.export_variables();
    become_program(path, options.program, failure[1]);
  }
  if (id_ < 0)
    throw cannot_run(path, errno);
  recipient = id_;
  doorbell = &session.ledger().header().doorbell;
  handle_signals();
  sigprocmask(SIG_UNBLOCK, &all, nullptr);

  close(failure[1]);
  int number = 0;
  if (read(failure[0], &number, sizeof number) > 0)
    throw cannot_run(path, number);
  close(failure[0]);
}

bool Program::has_ended() {
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
    if (ended == id_) {
      recipient = 0;
      status_ = status;
      last_call_ = now() + kGrace;
    }
  }
  has_children_ = ended == 0;
  return status_ && (!has_children_ || was_interrupted || now() >= deadline());
}

record::Nanoseconds Program::deadline() const {
  return waits_for_children_ ? UINT64_MAX : last_call_;
}

bool is_running(pid_t process) {
  std::array<char, 1> byte{};
  // The link is gone as soon as the process has exited, even if nobody has waited for it.
  const std::string link = "/proc/" + std::to_string(process) + "/exe";
  return readlink(link.c_str(), byte.data(), byte.size()) >= 0 || errno != ENOENT;
}

void end_like(int wait_status) {
  if (WIFEXITED(wait_status))
    std::exit(WEXITSTATUS(wait_status));
  const int number = WTERMSIG(wait_status);
  prctl(PR_SET_DUMPABLE, 0);  // The core that matters is the program's.
  std::signal(number, SIG_DFL);
  std::raise(number);
  std::exit(128 + number);
}

}  // namespace gsig::tool
