// The module's entry points: opens the ledger, and starts the observer that it asks for.

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "abi/observer_module.hpp"
#include "observe/listener.hpp"

namespace gsig::observe {
namespace {

constinit Recorder* recorder = nullptr;
constinit Listener* listener = nullptr;

std::optional<Ledger> open_ledger() {
  const char* path = secure_getenv(kLedgerVariable);
  if (path == nullptr)
    return std::nullopt;
  const std::optional<Ledger> ledger = Ledger::open(path);
  // It is gone when this process starts after the command has ended.
  if (!ledger && errno != ENOENT)
    std::fprintf(stderr, "gsignal: %s is not observed: cannot map %s: %s\n",
                 program_invocation_short_name, path, std::strerror(errno));
  return ledger;
}

Listener* start(Ledger ledger) {
  const record::Mode mode = ledger.header().settings.mode;
  if (mode == record::Mode::run) {
    announce_process(ledger);
    return nullptr;
  }
  recorder = new Recorder{ledger};
  listener = mode == record::Mode::check     ? make_checker(*recorder)
             : mode == record::Mode::profile ? make_profiler(*recorder)
                                             : make_census(*recorder);
  pthread_atfork([] { recorder->before_fork(); }, [] { recorder->after_fork(false); },
                 [] {
                   listener->forked();
                   recorder->after_fork(true);
                 });
  return listener;
}

[[gnu::destructor]] void at_exit() {
  // Programs call exit() from the handler of SIGINT.
  if (listener != nullptr && !Recorder::Lock::would_deadlock())
    listener->exiting();
}

}  // namespace
}  // namespace gsig::observe

extern "C" [[gnu::visibility("default")]] gsig::Observer* gsignal_observer_create(
    const gsig::EngineQueries* engine) {
  gsig::observe::engine = engine;
  const std::optional<gsig::Ledger> ledger = gsig::observe::open_ledger();
  return ledger ? gsig::observe::start(*ledger) : nullptr;
}

extern "C" [[gnu::visibility("default")]] void gsignal_observer_not_attached(const char* reason) {
  if (const std::optional<gsig::Ledger> ledger = gsig::observe::open_ledger())
    gsig::observe::announce_process(*ledger, reason);
}
