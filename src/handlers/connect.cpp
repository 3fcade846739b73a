#include "handlers/connect.hpp"

#include <cinttypes>

#include "handlers/access.hpp"
#include "handlers/observer.hpp"
#include "host/log.hpp"

namespace gsig {
namespace {

// On a line of its own, since every connecting thread writes it.
struct alignas(kCacheLine) Counter {
  std::atomic<HandlerId> next{1};
};
constinit Counter ids;

[[gnu::cold]] void report_limit(bool of_instance) {
  if (of_instance)
    GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL,
                "libgsignal's limit of %u handlers on one instance is reached",
                HandlerList::kMostHandlers);
  else
    GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL, "libgsignal's limit of %" PRIu64 " handler ids is reached",
                Handler::kLastId);
}

Handler::VaCall va_call_for(const Signal& signal, HandlerId id) {
  const GVaClosureMarshal va = signal.va_marshaller_for(id);
  if (va == nullptr)
    return Handler::VaCall::impossible;
  return signal.plan.stands_in_for(va) ? Handler::VaCall::direct : Handler::VaCall::marshalled;
}

// Only a connection that changes the hint sets it, so a few records have a stale one, or none.
[[gnu::noinline]] void add_with_prefetch_hint(Record& record, const Handler& handler) {
  const PrefetchHint before = record.handlers.prefetch_hint();
  record.add(handler);
  if (const PrefetchHint hint = record.handlers.prefetch_hint(); hint != before)
    records.set_prefetch_hint(record, hint);
}

// `complete` fills in what the handler calls, under the lock and only if the connection succeeds.
template <typename Complete>
[[gnu::always_inline]] inline HandlerId connect(const ConnectTarget& target, Handler::Form form,
                                                bool swapped, Complete complete) {
  LockedRecord record = lock_or_create_record(target.instance);
  const bool full = record->handlers.full();
  // Drawn under the lock, so that the ids of one list rise.
  const HandlerId id = full ? 0 : ids.next.fetch_add(1, std::memory_order_relaxed);
  if (full || id > Handler::kLastId) [[unlikely]] {
    unlock_record(record, target.instance);
    report_limit(full);
    return 0;
  }

  Handler handler;
  handler.id = id;
  handler.traits = Traits({target.signal.id, target.detail}, target.after, form, swapped,
                          va_call_for(target.signal, id));
  complete(handler);
  if (records.wants_prefetch_hint(*record)) [[unlikely]]
    add_with_prefetch_hint(*record, handler);
  else
    record->add(handler);
  // The host skips `notify` on an object that it believes nobody listens to.
  if (target.signal.id == Signal::kNotifyId && target.instance.is_object())
    target.instance.want_notify();

  if (observer != nullptr) [[unlikely]] {
    // An observer is never called under a lock.
    const HandlerDescription description = handler.describe(target.instance.get());
    record.unlock();
    observer->connected(description);
  }
  return id;
}

Watch& new_watch(Handler& handler, const ConnectTarget& target, GObject* object,
                 GClosure* closure) {
  handler.watch = create<Watch>(target.instance.get(), object, closure, HandlerId{handler.id});
  return *handler.watch;
}

}  // namespace

HandlerId connect_function(const ConnectTarget& target, GCallback callback, gpointer data,
                           GClosureNotify destroy, bool swapped) {
  return connect(target, Handler::Form::function, swapped, [&](Handler& handler) {
    handler.callback = callback;
    handler.data = data;
    handler.destroy = destroy;
  });
}

HandlerId connect_object(const ConnectTarget& target, GCallback callback, GObject* object,
                         bool swapped) {
  bool has_notifier = true;
  const HandlerId id = connect(target, Handler::Form::object, swapped, [&](Handler& handler) {
    handler.callback = callback;
    handler.data = object;
    has_notifier = watch_object(new_watch(handler, target, object, nullptr));
  });
  if (!has_notifier)
    add_notifier(object);
  return id;
}

HandlerId connect_closure(const ConnectTarget& target, GClosure* closure) {
  bool has_notifier = true;
  const HandlerId id = connect(target, Handler::Form::closure, false, [&](Handler& handler) {
    handler.marshaller = target.signal.plan.marshaller;
    handler.data = closure;
    has_notifier = watch_closure(new_watch(handler, target, nullptr, closure), target.signal);
  });
  if (!has_notifier)
    add_notifier(closure);
  return id;
}

HandlerId next_handler_id() { return ids.next.load(std::memory_order_relaxed); }

void set_next_handler_id(HandlerId id) { ids.next.store(id, std::memory_order_relaxed); }

}  // namespace gsig
