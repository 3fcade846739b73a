// Records where the program's work may have gone on unobserved: in a program that it started, or in
// an instance of its GApplication that was running already.

#include <dlfcn.h>
#include <unistd.h>

#include "observe/runtime/listeners.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::collectors::coverage {
namespace {

using Obstacle = record::Launch::Obstacle;

constinit Runtime* launch_runtime = nullptr;
// The paths by which the engine and the module were loaded.
constinit std::array<const char*, 2> own_libraries{};

bool leads_to_the_library(char* const* environment) {
  bool has_library = false;
  bool has_module = false;
  bool has_file = false;
  for (; environment != nullptr && *environment != nullptr; ++environment) {
    const std::string_view setting = *environment;
    has_library |= setting.starts_with("LD_PRELOAD=") && setting.find("libgsignal") != setting.npos;
    has_module |= setting.starts_with("GSIGNAL_OBSERVER=");
    has_file |= setting.starts_with(kSharedFileVariable);
  }
  return has_library && has_module && has_file;
}

Obstacle obstacle_for(char* const* environment) {
  if (!leads_to_the_library(environment))
    return Obstacle::environment;
  for (const char* library : own_libraries) {
    // By the real user id, and so without the capabilities that exec is about to take away.
    if (access(library, R_OK) != 0)
      return Obstacle::library;
  }
  return launch_runtime->file.is_in_reach() ? Obstacle::none : Obstacle::shared_file;
}

const char* library_of(const void* address) {
  Dl_info info{};
  return dladdr(address, &info) != 0 ? info.dli_fname : "";
}

// Null after vfork(), when the memory is still the parent's.
record::Process* own_process() {
  record::Process* process = launch_runtime->recorder.announced_process();
  return process != nullptr && process->id == getpid() ? process : nullptr;
}

// It may run between vfork() and exec, so it takes no lock and does not allocate.
record::Launch* note_launch(const char* program, pid_t id, char* const* environment) {
  const ErrnoGuard errno_guard;
  const SharedFile& file = launch_runtime->file;
  const Obstacle obstacle = obstacle_for(environment);
  // Without its id, nothing could show that the program was observed.
  auto* launch = id != 0 || obstacle != Obstacle::none ? file.try_make<record::Launch>() : nullptr;
  if (launch == nullptr)
    return nullptr;
  launch->id = id;
  launch->program = file.add_text(program != nullptr ? program : "");
  launch->obstacle = obstacle;
  file.publish(*launch);
  if (record::Process* process = own_process(); process != nullptr && process->id == id)
    process->ended = now();
  return launch;
}

void note_failure(record::Launch* launch) {
  launch->has_failed = true;
  if (record::Process* process = own_process())
    process->ended = 0;
}

void note_kill(pid_t id) {
  const ErrnoGuard errno_guard;
  if (auto* kill = launch_runtime->file.try_make<record::Kill>()) {
    kill->id = id;
    launch_runtime->file.publish(*kill);
  }
}

// Not g_object_get(), whose reference a binding would see.
bool flag_of(GObject* application, const char* name) {
  GParamSpec* property = g_object_class_find_property(G_OBJECT_GET_CLASS(application), name);
  GValue value = G_VALUE_INIT;
  g_value_init(&value, G_TYPE_BOOLEAN);
  G_OBJECT_CLASS(g_type_class_peek(property->owner_type))
      ->get_property(application, property->param_id, &value, property);
  return g_value_get_boolean(&value) != FALSE;
}

bool is_remote(GObject* application) {
  return flag_of(application, "is-registered") && flag_of(application, "is-remote");
}

// By name, since the module does not load GIO.
bool is_application(GType type) {
  const GType application = g_type_from_name("GApplication");
  return application != 0 && g_type_is_a(type, application) != FALSE;
}

class Coverage {
 public:
  explicit Coverage(Runtime& runtime) : runtime_{runtime} {
    runtime.events.connected.listen(this, &Coverage::connected);
    runtime.events.emission_began.listen(this, &Coverage::emission_began);
    runtime.events.exiting.listen([&runtime] {
      if (record::Process* process = runtime.recorder.announced_process())
        process->ended = now();
    });
  }

 private:
  // An application knows whether it is remote once it has registered, and tells only by `notify`.
  static void watch_if_application(GTypeInstance* instance) {
    if (is_application(G_TYPE_FROM_INSTANCE(instance)))
      engine->want_notify(reinterpret_cast<GObject*>(instance));
  }

  void connected(const LiveHandler& handler) {
    if (intern(is_application_, handler.type, [&] { return is_application(handler.type); }))
      engine->want_notify(reinterpret_cast<GObject*>(handler.instance));
  }

  void emission_began(const Level& emission, const EmissionDescription& /*description*/) {
    if (!is_notify(emission.signal_id)) {
      // A subclass may connect nothing, but g_application_run() emits this first.
      if (g_signal_name(emission.signal_id) == handle_local_options_)
        watch_if_application(emission.instance);
    } else if (emission.detail == is_registered_ && is_application(emission.type) &&
               is_remote(reinterpret_cast<GObject*>(emission.instance))) {
      const Runtime::Lock lock{runtime_};
      runtime_.recorder.process().has_handed_over = true;
    }
  }

  Runtime& runtime_;
  const char* const handle_local_options_ = g_intern_static_string("handle-local-options");
  const GQuark is_registered_ = g_quark_from_static_string("is-registered");
  std::unordered_map<GType, bool> is_application_;
};

}  // namespace

void start(Runtime& runtime) {
  start_listener<Coverage>(runtime);
  launch_runtime = &runtime;
  own_libraries = {library_of(engine), library_of(&own_libraries)};
  if (hooks != nullptr) {
    hooks->killed = note_kill;
    hooks->launch_failed = note_failure;
    hooks->launch = note_launch;
  }
}

}  // namespace gsig::observe::collectors::coverage
