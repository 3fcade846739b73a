#include "tool/process/program.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "protocol/clock.hpp"
#include "tool/base/error.hpp"
#include "tool/base/interruption.hpp"

namespace gsig::tool {
namespace {

// For helpers that end when they see that the program has.
constexpr record::Nanoseconds kGrace = 200 * kMillisecond;

// 0 if `path` can be run.
int obstacle(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), X_OK) != 0)
    return errno;
  return S_ISDIR(status.st_mode) ? EISDIR : 0;
}

Error cannot_run(const std::string& name, int number) {
  return Error{fmt::format("cannot run {}: {}", name, std::strerror(number)),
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
  const std::string hint = obstacle(name) == 0 ? fmt::format(" (did you mean ./{}?)", name) : "";
  throw Error{fmt::format("cannot run {}: not found in PATH{}", name, hint), kNotFound};
}

Program::Program(const std::string& path, const std::vector<std::string>& words,
                 bool waits_for_children, const Session& session)
    : waits_for_children_{waits_for_children} {
  std::array<int, 2> failure{};
  if (pipe2(failure.data(), O_CLOEXEC) != 0)
    throw cannot_run(path, errno);
  if (waits_for_children_ || session.file().header().settings.mode != record::Mode::run)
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
    session.bequeath();
    become_program(path, words, failure[1]);
  }
  if (id_ < 0)
    throw cannot_run(path, errno);
  close(failure[1]);
  relay_.emplace(id_, session.file().header().doorbell);
  sigprocmask(SIG_UNBLOCK, &all, nullptr);

  int number = 0;
  if (read(failure[0], &number, sizeof number) > 0)
    throw cannot_run(path, number);
  close(failure[0]);
}

bool Program::has_ended() {
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(-1, &status, WNOHANG | WUNTRACED)) > 0) {
    if (ended == id_ && WIFSTOPPED(status)) {
      SignalRelay::stop_as_well(WSTOPSIG(status));
    } else if (ended == id_) {
      SignalRelay::program_has_ended();
      status_ = status;
      last_call_ = now() + kGrace;
    }
  }
  has_children_ = ended == 0;
  return status_ && (!has_children_ || was_interrupted || now() >= deadline());
}

record::Nanoseconds Program::deadline() const { return waits_for_children_ ? kNever : last_call_; }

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
