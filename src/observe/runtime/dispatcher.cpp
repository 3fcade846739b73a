#include "observe/runtime/dispatcher.hpp"

#include <algorithm>
#include <set>
#include <string>

#include "observe/runtime/per_thread.hpp"

namespace gsig::observe {

using record::LevelKind;

void Dispatcher::instance_given(gconstpointer instance, const char* function,
                                const SignalGiven& signal) {
  if (runtime_.is_usable())
    events_.instance_given(instance, function, signal);
}

void Dispatcher::unknown_handler_id(GTypeInstance* instance, gulong id, IdUse use) {
  if (!runtime_.is_usable())
    return;
  const Runtime::Lock lock{runtime_};
  events_.unknown_handler_id(instance, id, use);
}

void Dispatcher::unknown_signal(GType type, const char* detailed_name) {
  if (!runtime_.is_usable())
    return;
  const Runtime::Lock lock{runtime_};
  events_.unknown_signal(type, detailed_name);
}

void Dispatcher::connected(const HandlerDescription& handler) {
  if (!runtime_.is_usable())
    return;
  events_.connect_is_coming(handler);
  while (record::LayoutRequest* question = try_to_add(handler)) {
    typed_.await(*question);
  }
}

record::LayoutRequest* Dispatcher::try_to_add(const HandlerDescription& handler) {
  const Runtime::Lock lock{runtime_};
  Recorder& recorder = runtime_.recorder;
  const GType type = G_TYPE_FROM_INSTANCE(handler.instance);
  const Target target = Target::of(handler);
  const std::uintptr_t plain_identity =
      target.is_marshaller ? word(handler.closure) : HashWords{}(key(target.code, handler.data));
  TypedHandlers::Inspection found{recorder.inspect(handler)};
  if (!found.callable)
    found = typed_.inspect(handler, target);
  if (found.question != nullptr)
    return found.question;
  const Callable callable =
      std::move(found.callable)
          .value_or(target.is_marshaller
                        ? Callable{{}, plain_identity}
                        : Callable{{}, plain_identity, target.code, word(handler.data)});
  const GClosure* closure = handler.closure;
  const Connection connection{
      handler,
      type,
      target,
      recorder.signal(type, handler.signal_id, handler.detail),
      recorder.callee(target, callable.definition, callable.code),
      groups_.origin_of(handler, target),
      callable.identity,
      closure != nullptr && (closure->n_guards != 0 || closure->n_fnotifiers != 0),
      callable.function,
      callable.receiver,
      callable.language};
  if (const LiveHandler* live = runtime_.handlers.connect(connection))
    events_.connected(*live);
  return nullptr;
}

void Dispatcher::blocking_changed(gulong id, IdUse use) {
  if (!events_.blocking_changed.is_heard() || !runtime_.is_usable())
    return;
  const Runtime::Lock lock{runtime_};
  if (const LiveHandler* live = runtime_.handlers.find(id))
    events_.blocking_changed(*live, use);
}

void Dispatcher::disconnected(const HandlerDescription& handler, Removal why, pid_t running_on) {
  if (!runtime_.is_usable())
    return;
  const Runtime::Lock lock{runtime_};
  if (const LiveHandler* live = runtime_.handlers.find(handler.id))
    events_.disconnected(*live, why, running_on);
  runtime_.handlers.disconnect(handler.id);
}

void Dispatcher::release_began(gulong id) {
  if (runtime_.is_usable() && events_.ending.is_heard())
    runtime_.thread().releases.push_back({id, StackMark::of_caller()});
}

void Dispatcher::release_ended(gulong id) {
  if (!runtime_.is_usable())
    return;
  if (events_.ending.is_heard()) {
    // Any that began within it were left by a jump.
    std::vector<Release>& releases = runtime_.thread().releases;
    releases.erase(std::ranges::find(releases, id, &Release::id), releases.end());
  }
  const Runtime::Lock lock{runtime_};
  runtime_.handlers.release(id);
}

void Dispatcher::swept(GTypeInstance* instance, const void* caller) {
  if (!runtime_.is_usable())
    return;
  if (runtime_.recorder.is_context(instance)) [[unlikely]] {
    const Runtime::Lock lock{runtime_};
    runtime_.handlers.freeze_mirror();
    runtime_.announce_exit();
  }
  events_.swept(instance);
  if (events_.disposed.is_heard() || events_.finalizing.is_heard())
    tell_fate(instance, sweeper_at(word(caller)));
}

Dispatcher::Sweeper Dispatcher::sweeper_at(std::uintptr_t return_address) const {
  const auto identify = [&] {
    const Runtime::Lock lock{runtime_};
    const auto* base = static_cast<GObjectClass*>(g_type_class_peek(G_TYPE_OBJECT));
    Libraries& libraries = runtime_.recorder.libraries();
    if (base == nullptr || !libraries.range_around(word(base->dispose)).holds(return_address))
      return Sweeper::program;
    return function_of({return_address, 0}) == word(base->dispose) ? Sweeper::dispose
                                                                   : Sweeper::unref;
  };
  auto& known = per_thread<RecentCache<1, std::optional<Sweeper>>>();
  return known.get(key(return_address), identify).value_or(Sweeper::program);
}

void Dispatcher::tell_fate(GTypeInstance* instance, Sweeper sweeper) {
  // The program need not have had a reference, and a destroy notifier may have dropped the last.
  if (sweeper == Sweeper::program) {
    const Runtime::Lock lock{runtime_};
    if (runtime_.probe.type_at(word(instance)) == 0)
      return;
  }
  if (!G_IS_OBJECT(instance))
    return;
  auto* object = reinterpret_cast<GObject*>(instance);
  if (std::atomic_ref{object->ref_count}.load() > 1)
    events_.disposed(object);
  else if (sweeper != Sweeper::dispose)  // After that, the last unref sweeps again.
    events_.finalizing(object);
}

bool Dispatcher::emission_began(const EmissionDescription& emission) {
  if (!runtime_.is_usable())
    return true;
  ThreadState& thread = runtime_.thread();
  // Relaxed: only this thread writes it, and it publishes nothing else.
  thread.mirror.emissions.store(thread.mirror.emissions.load(std::memory_order_relaxed) + 1,
                                std::memory_order_relaxed);
  const GType type = G_TYPE_FROM_INSTANCE(emission.instance);
  // `notify` is split by property. Other signals may be emitted with any number of details.
  const GQuark detail = is_notify(emission.signal_id) ? emission.detail : 0;
  const auto signal = thread.signals.get(key(type, emission.signal_id, detail), [&] {
    const Runtime::Lock lock{runtime_};
    return runtime_.recorder.signal(type, emission.signal_id, detail);
  });

  Level& level = thread.emissions.begin_emission(emission.token);
  level.mark = StackMark::of_caller();
  level.signal = signal;
  level.address = word(emission.instance);
  level.instance = emission.instance;
  level.type = type;
  level.signal_id = emission.signal_id;
  level.detail = emission.detail;
  thread.emissions.share(level);
  events_.emission_began(level, emission);
  if (!level.is_refused) [[likely]]
    return true;
  events_.emission_ended(thread.emissions.end_innermost(), emission);
  return false;
}

ThreadState* Dispatcher::thread_in(EmissionToken token) const {
  if (!runtime_.is_usable())
    return nullptr;
  ThreadState& thread = runtime_.thread();
  return thread.emissions.return_to(token) ? &thread : nullptr;
}

void Dispatcher::emission_ended(const EmissionDescription& emission) {
  ThreadState* thread = thread_in(emission.token);
  if (thread == nullptr)
    return;
  // A class handler may have caught an exception from the one that it chained up to.
  while (thread->emissions.levels().back().is_call()) {
    events_.call_ended(thread->emissions.end_innermost());
  }
  events_.emission_ended(thread->emissions.end_innermost(), emission);
}

bool Dispatcher::emission_restarts(EmissionToken token) {
  ThreadState* thread = thread_in(token);
  if (thread == nullptr)
    return true;
  Level& emission = *thread->emissions.innermost_emission();
  events_.emission_restarts(emission);
  return !emission.is_refused;
}

void Dispatcher::emission_stopped(EmissionToken token) {
  if (runtime_.is_usable())
    events_.emission_stopped(token);
}

record::Ref<record::Callee> Dispatcher::callee_of(Target target) const {
  const Runtime::Lock lock{runtime_};
  return runtime_.recorder.callee(target);
}

record::Ref<record::Callee> Dispatcher::class_callee(const Level& emission, Target target,
                                                     const GClosure* closure) const {
  Language* language = [&] {
    const Runtime::Lock lock{runtime_};
    return runtime_.recorder.language_behind(target);
  }();
  if (language == nullptr)
    return callee_of(target);
  const ErrnoGuard errno_guard;
  const std::optional<SourceLine> definition = language->class_handler(
      emission.type, emission.signal_id,
      target.is_marshaller ? nullptr : reinterpret_cast<GCallback>(target.code),
      target.is_marshaller ? closure : nullptr);
  const Runtime::Lock lock{runtime_};
  return runtime_.recorder.callee(target, definition);
}

void Dispatcher::begin_call(ThreadState& thread, LevelKind kind, Target target,
                            record::Ref<record::Callee> callee, const LiveHandler* handler) const {
  Level& call = thread.emissions.begin_call(kind);
  call.callee = callee;
  call.callback = target.is_marshaller ? 0 : target.code;
  if (handler != nullptr) {
    call.handler = handler;
    call.handler_id = handler->id;
    call.connected = handler->stack;
  }
  events_.call_began(call);
  call.has_started = true;
  thread.emissions.share(call);
}

void Dispatcher::handler_call_began(EmissionToken token, const HandlerDescription& handler) {
  ThreadState* thread = thread_in(token);
  if (thread == nullptr)
    return;
  const LiveHandler* live = thread->handlers.get(key(handler.id), [&] {
    const Runtime::Lock lock{runtime_};
    return runtime_.handlers.find_unreleased(handler.id);
  });
  if (live != nullptr) [[likely]]
    return begin_call(*thread, LevelKind::handler, live->target, live->callee, live);
  const Target target = Target::of(handler);
  begin_call(*thread, LevelKind::handler, target, callee_of(target));
}

// No class is ever unloaded, so its functions keep their names.
void Dispatcher::class_call_began(EmissionToken token, GCallback callback, GClosure* closure) {
  ThreadState* thread = thread_in(token);
  if (thread == nullptr)
    return;
  const Target target = Target::of(callback, closure);
  const Level& emission = thread->emissions.levels().back();
  const auto callee = thread->class_handlers.get(
      key(target.is_marshaller ? word(closure) : target.code, emission.signal),
      [&] { return class_callee(emission, target, closure); });
  begin_call(*thread, LevelKind::class_handler, target, callee);
}

// A hook may be a plug-in's, and another may be loaded at its address. So it is not cached.
void Dispatcher::hook_call_began(EmissionToken token, GSignalEmissionHook hook) {
  if (ThreadState* thread = thread_in(token))
    begin_call(*thread, LevelKind::hook, {word(hook)}, callee_of({word(hook)}));
}

void Dispatcher::call_ended(EmissionToken token) {
  ThreadState* thread = thread_in(token);
  if (thread != nullptr && thread->emissions.levels().back().is_call())
    events_.call_ended(thread->emissions.end_innermost());
}

char* Dispatcher::connect_site(gulong id) {
  if (!runtime_.is_usable())
    return nullptr;
  const ErrnoGuard errno_guard;
  record::SiteRequest* request = nullptr;
  {
    const Runtime::Lock lock{runtime_};
    const LiveHandler* handler = runtime_.handlers.find(id);
    if (handler == nullptr)
      return nullptr;
    request = &runtime_.recorder.publish<record::SiteRequest>([&](record::SiteRequest& created) {
      created.stack = handler->stack;
      sem_init(&created.reply.given, 1, 0);
    });
  }
  runtime_.file.ring();
  if (!await_reply(runtime_.file, request->reply))
    return nullptr;
  const std::string_view site = runtime_.file.text(request->reply.text);
  return g_strndup(site.data(), site.size());
}

std::uint64_t Dispatcher::finding_count() {
  if (!runtime_.is_usable())
    return 0;
  const Runtime::Lock lock{runtime_};
  return runtime_.findings.count();
}

char* Dispatcher::findings_since(std::uint64_t count) {
  if (!runtime_.is_usable())
    return nullptr;
  const ErrnoGuard errno_guard;
  std::vector<record::Finding*> findings;
  {
    const Runtime::Lock lock{runtime_};
    findings = runtime_.findings.since(count);
  }
  std::string reports;
  std::set<std::string_view> seen;  // Several stacks may lead to one finding.
  for (record::Finding* finding : findings) {
    if (!await_reply(runtime_.file, finding->reply) || finding->is_withdrawn)
      continue;
    if (const std::string_view report = runtime_.file.text(finding->reply.text);
        seen.insert(report).second)
      reports += report;
  }
  return reports.empty() ? nullptr : g_strndup(reports.data(), reports.size());
}

}  // namespace gsig::observe
