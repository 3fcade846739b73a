#include "abi/startup.hpp"

#include <pthread.h>
#include <sys/single_threaded.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "abi/facade/facade.hpp"
#include "abi/observer_module.hpp"
#include "abi/options.hpp"
#include "abi/routes.hpp"
#include "abi/say.hpp"
#include "host/attach.hpp"
#include "host/class_lock.hpp"

namespace gsig {
namespace {

using host::FunctionTable;
using host::Library;
using host::Outcome;

constexpr const char* kOwnSoname = "libgsignal.so.0";

constinit pthread_mutex_t deciding = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
constinit bool begun = false;     // Guarded by `deciding`.
constinit bool attached = false;  // Guarded by `deciding` until `decided` is set.
constinit std::atomic<bool> decided = false;

host::Engine engine() {
#define GSIGNAL_ADDRESS(name) reinterpret_cast<void*>(&facade::name),
  return {{{GSIGNAL_FOR_EACH_FUNCTION(GSIGNAL_ADDRESS)}},
          facade::start_engine,
          facade::forget_self_test};
#undef GSIGNAL_ADDRESS
}

// What is found out before taking `deciding`. It needs the loader's lock, and a thread that holds
// that may be waiting for the decision.
struct Survey {
  Options options;
  std::optional<Library> host;
  FunctionTable next;
  Outcome may_attach = Outcome::success();
  bool is_spare_copy = false;
  bool needs_class_lock = false;
};

// The program's calls bind to the first copy of the library, so that one has to decide before
// another passes any call to the host.
void have_decide(const host::Image& copy) {
  copy.for_each_function([](std::string_view name, std::span<std::byte> code) {
    if (name == "gsignal_is_attached")
      reinterpret_cast<gboolean (*)()>(code.data())();
  });
}

Survey take_survey() {
  Survey survey{.options = read_options(), .host = Library::find(host::kHostSoname), .next = {}};
  survey.next = next_definitions(survey.host ? survey.host->functions : FunctionTable{});
  const std::optional<host::Image> first_copy = host::Image::find(kOwnSoname);
  const bool has_threads = __libc_single_threaded == 0;

  if (first_copy && !first_copy->contains(&decided)) {
    have_decide(*first_copy);
    survey.is_spare_copy = true;
    survey.may_attach = Outcome::refusal("%s was loaded first", first_copy->path());
  } else if (survey.options.mode == Mode::off) {
    survey.may_attach = Outcome::refusal("GSIGNAL_MODE is off");
  } else if (!survey.host) {
    survey.may_attach = Outcome::refusal("%s is not loaded", host::kHostSoname);
  } else if (has_threads && first_copy && survey.host->image.loaded_before(*first_copy) &&
             g_type_class_peek(G_TYPE_OBJECT) != nullptr) {
    // Their calls bind to the host, so nothing would make them wait.
    survey.may_attach = Outcome::refusal("other threads may already be using GObject");
  } else {
    survey.needs_class_lock = has_threads;
  }
  return survey;
}

// A library that wraps a function keeps its calls. They reach the engine through the host's entry.
FunctionTable destinations(const Survey& survey) {
  FunctionTable table = survey.next;
  const FunctionTable ours = engine().functions;
  for (std::size_t i = 0; attached && i < host::kFunctionCount; ++i) {
    if (table.addresses[i] == survey.host->functions.addresses[i])
      table.addresses[i] = ours.addresses[i];
  }
  return table;
}

void say_attached(const Library& host) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "attached to GLib %u.%u.%u in ", glib_major_version,
                glib_minor_version, glib_micro_version);
  say(text.data(), host.image.path());
}

// Returns whether the program may go on.
bool decide(const Survey& survey) {
  const Options& options = survey.options;
  if (!survey.is_spare_copy)
    report_wrong_options();

  const Outcome outcome = survey.may_attach ? attach(*survey.host, engine()) : survey.may_attach;
  attached = static_cast<bool>(outcome);
  if (options.observer != nullptr && !survey.is_spare_copy)
    load_observer_module(options.observer, outcome);
  set_routes(destinations(survey));
  // Release: pairs with the acquire in ensure_attached().
  decided.store(true, std::memory_order_release);

  if (!attached && options.mode == Mode::require && !survey.is_spare_copy) {
    say("GSIGNAL_MODE is require, but cannot attach: ", outcome.reason());
    return false;
  }
  if (options.verbose && attached)
    say_attached(*survey.host);
  else if (options.verbose)
    say("passing through to GLib: ", outcome.reason());
  return true;
}

[[gnu::cold, gnu::noinline]] void decide_once() {
  const int saved_errno = errno;
  const Survey survey = take_survey();
  bool may_go_on = true;
  auto decide_if_first = [&] {
    pthread_mutex_lock(&deciding);
    if (!std::exchange(begun, true))
      may_go_on = decide(survey);
    pthread_mutex_unlock(&deciding);
  };
  if (survey.needs_class_lock)
    host::once_under_class_lock(decide_if_first);
  decide_if_first();
  if (!may_go_on)
    std::exit(EXIT_FAILURE);
  errno = saved_errno;
}

[[gnu::constructor]] void decide_at_load() { static_cast<void>(ensure_attached()); }

}  // namespace

bool ensure_attached() {
  // Acquire: pairs with the release in decide().
  if (!decided.load(std::memory_order_acquire)) [[unlikely]]
    decide_once();
  return attached;
}

// Called by a stub whose route is not set. Returns where this one call is to go.
extern "C" [[gnu::used]] void* gsig_resolve(Route* route, const void* caller) {
  // A libgobject linked without -Bsymbolic calls our exports itself. It may then be halfway through
  // a signal function or through initializing GObject, which is no moment to attach.
  const std::optional<Library> host = Library::find(host::kHostSoname);
  if (!host || !host->image.contains(caller))
    static_cast<void>(ensure_attached());
  // Acquire: pairs with the release in decide(), which follows the setting of every route.
  if (decided.load(std::memory_order_acquire) || !host)
    return *route;
  return host->functions.addresses[function_of(route)];
}

}  // namespace gsig
