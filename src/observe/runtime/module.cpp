// The module's entry points: opens the shared file, and starts the listeners that it asks for.

#include <dlfcn.h>

#include <cstdlib>

#include "abi/observer_module.hpp"
#include "observe/runtime/dispatcher.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe {
namespace {

constinit Runtime* the_runtime = nullptr;

// Null if it is out of reach, which the command learns from the process that started this one.
const SharedFile* open_shared_file() {
  const char* locator = secure_getenv(kSharedFileVariable);
  std::unique_ptr<SharedFile> file = locator != nullptr ? SharedFile::open(locator) : nullptr;
  return file && file->is_command_alive() ? file.release() : nullptr;
}

void start_listeners(Runtime& runtime) {
  collectors::coverage::start(runtime);
  collectors::leak_requests::start(runtime);
  if (runtime.settings.mode == record::Mode::census)
    collectors::census::start(runtime);
  if (runtime.settings.mode == record::Mode::profile)
    collectors::profile::start(runtime);
  if (runtime.settings.shortest_stall != 0)
    collectors::stalls::start(runtime);
  if (runtime.settings.finds_unused)
    collectors::unused::start(runtime);
  if (runtime.settings.trace)
    collectors::trace::start(runtime);
  if (runtime.settings.mode == record::Mode::check) {
#define GSIGNAL_KIND(name) checks::name::start(runtime);
#include "protocol/kinds.def"
#undef GSIGNAL_KIND
  }
  watch_main_loops(runtime);
  watch_ending(runtime);
}

Observer* start(const SharedFile& file) {
  if (file.header().settings.mode == record::Mode::run) {
    announce_process(file, false);
    return nullptr;
  }
  hooks = static_cast<Hooks*>(dlsym(RTLD_DEFAULT, kHooksSymbol));
  the_runtime = new Runtime{file};
  start_listeners(*the_runtime);
  pthread_atfork([] { the_runtime->before_fork(); }, [] { the_runtime->after_fork(false); },
                 [] { the_runtime->after_fork(true); });
  return new Dispatcher{*the_runtime};
}

[[gnu::destructor]] void at_exit() {
  // Programs call exit() from the handler of SIGINT.
  if (the_runtime == nullptr || !the_runtime->is_usable())
    return;
  const Runtime::Lock lock{*the_runtime};
  the_runtime->announce_exit();
}

}  // namespace
}  // namespace gsig::observe

extern "C" [[gnu::visibility("default")]] gsig::Observer* gsignal_observer_create(
    const gsig::EngineQueries* engine) {
  const gsig::observe::ErrnoGuard errno_guard;
  gsig::observe::engine = engine;
  const gsig::SharedFile* file = gsig::observe::open_shared_file();
  return file != nullptr ? gsig::observe::start(*file) : nullptr;
}

extern "C" [[gnu::visibility("default")]] void gsignal_observer_not_attached(const char* reason) {
  const gsig::observe::ErrnoGuard errno_guard;
  if (const gsig::SharedFile* file = gsig::observe::open_shared_file())
    gsig::observe::announce_process(*file, false, reason);
}
