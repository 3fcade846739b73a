#include "tool/process/leak_request.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include "protocol/clock.hpp"
#include "tool/process/procfs.hpp"
#include "tool/process/program.hpp"

namespace gsig::tool {
namespace leak_request {
namespace {

using State = record::LeakRequest::State;

// Of the time in which the process is not at work on the request.
constexpr record::Nanoseconds kPatience = 5 * kSecond;
constexpr useconds_t kMicrosecondsOfNap = 10'000;
constexpr int kMostAttempts = 20;

// The waits that any signal handler ends in spite of SA_RESTART, and that programs seldom repeat.
// A poll() with a time limit would start that anew, and so hold up a main loop's timers.
bool is_worth_restarting(const SystemCall& call) {
  switch (call.number) {
#ifdef SYS_poll
    case SYS_poll:
      return static_cast<int>(call.third_argument) < 0;
#endif
#ifdef SYS_pause
    case SYS_pause:
#endif
#ifdef SYS_select
    case SYS_select:
#endif
    case SYS_nanosleep:
    case SYS_clock_nanosleep:
    case SYS_rt_sigsuspend:
    case SYS_rt_sigtimedwait:
    case SYS_pselect6:
    case SYS_ppoll:
      return true;
    default:
      return false;
  }
}

void send(const SharedFile& file, const record::LeakRequest& request, pid_t thread) {
  siginfo_t signal{};
  signal.si_signo = record::kRequestSignal;
  signal.si_code = SI_QUEUE;
  signal.si_pid = getpid();
  signal.si_uid = getuid();
  signal.si_value.sival_int = static_cast<int>(file.ref(&request).offset);
  syscall(SYS_rt_tgsigqueueinfo, request.process, thread, record::kRequestSignal, &signal);
}

// A thread blocks the signal for a while when it starts another, or serves another request.
pid_t await_thread(pid_t process) {
  const record::Nanoseconds deadline = now() + kPatience;
  pid_t thread = 0;
  while ((thread = thread_that_catches(process, record::kRequestSignal)) == 0 && now() < deadline &&
         is_running(process))
    usleep(kMicrosecondsOfNap);
  return thread;
}

// False if the process did not take it up, or has ended.
bool await_return(record::LeakRequest& request) {
  const record::Nanoseconds deadline = now() + kPatience;
  while (request.state != State::returned && is_running(request.process)) {
    if (State asked = State::asked;
        now() > deadline && request.state.compare_exchange_strong(asked, State::withdrawn))
      break;
    usleep(kMicrosecondsOfNap);
  }
  return request.state == State::returned;
}

}  // namespace
}  // namespace leak_request

std::string request_leaks(const SharedFile& file, const record::Process& process,
                          std::uint64_t inspection) {
  if (process.pid_namespace != own_pid_namespace())
    return "it is in another PID namespace";
  for (int attempt = 0; attempt < leak_request::kMostAttempts; ++attempt) {
    const pid_t thread = leak_request::await_thread(process.id);
    if (thread == 0)
      return is_running(process.id) ? "it blocks or ignores SIGURG, which carries the request"
                                    : "it has ended";
    auto* request = file.try_make<record::LeakRequest>();
    if (request == nullptr)
      return "the working file is full";
    request->process = process.id;
    request->inspection = inspection;
    if (const SystemCall call = system_call_of(process.id, thread);
        leak_request::is_worth_restarting(call))
      request->to_restart = static_cast<const record::BlockedCall&>(call);
    leak_request::send(file, *request, thread);
    if (!leak_request::await_return(*request))
      return is_running(process.id) ? "it did not answer. It may be stopped, or use SIGURG itself"
                                    : "it has ended";
    if (request->is_answered)
      return {};
  }
  return "it may not fork, or it held a lock that the search needs at every try";
}

}  // namespace gsig::tool
