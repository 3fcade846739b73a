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
  const CallPlan& plan = signal.plan;
  if (!plan.stands_in_for(va))
    return Handler::VaCall::marshalled;
  return plan.arity != kAnyArity && !plan.holds_arguments ? Handler::VaCall::with_words
                                                          : Handler::VaCall::direct;
}

// Only a connection that changes the lead sets it, so a few records have a stale one, or none.
[[gnu::noinline]] void add_with_lead(Record& record, const Handler& handler) {
  const Lead before = record.handlers.lead();
  record.add(handler);
  if (const Lead lead = record.handlers.lead(); lead != before)
    records.set_lead(record, lead);
}

// `complete` fills in what the handler calls, under the lock and only if the connection succeeds.
template <typename Complete>
[[gnu::always_inline]] inline HandlerId connect(const Socket& socket, Handler::Form form,
                                                bool swapped, Complete complete) {
  LockedRecord record = lock_or_create_record(socket.instance);
  const bool full = record->handlers.full();
  const HandlerId id = full ? 0 : ids.next.fetch_add(1, std::memory_order_relaxed);
  if (full || id > Handler::kLastId) [[unlikely]] {
    unlock_record(record, socket.instance);
    report_limit(full);
    return 0;
  }

  Handler handler;
  handler.id = id;
  handler.traits = Traits({socket.signal.id, socket.detail}, socket.after, form, swapped,
                          va_call_for(socket.signal, id));
  complete(handler);
  if (records.wants_lead(*record)) [[unlikely]]
    add_with_lead(*record, handler);
  else
    record->add(handler);
  if (socket.signal.id == Signal::kNotifyId && socket.instance.is_object())
    socket.instance.want_notify();

  if (observer != nullptr) [[unlikely]] {
    const HandlerDescription description = handler.describe(socket.instance.get());
    record.unlock();
    observer->connected(description);
  }
  return id;
}

Tie& new_tie(Handler& handler, const Socket& socket, GObject* object, GClosure* closure) {
  handler.tie = create<Tie>(socket.instance.get(), object, closure, HandlerId{handler.id});
  return *handler.tie;
}

}  // namespace

HandlerId connect_function(const Socket& socket, GCallback callback, gpointer data,
                           GClosureNotify destroy, bool swapped) {
  return connect(socket, Handler::Form::function, swapped, [&](Handler& handler) {
    handler.callback = callback;
    handler.data = data;
    handler.destroy = destroy;
  });
}

HandlerId connect_object(const Socket& socket, GCallback callback, GObject* object, bool swapped) {
  bool watched = true;
  const HandlerId id = connect(socket, Handler::Form::object, swapped, [&](Handler& handler) {
    handler.callback = callback;
    handler.data = object;
    watched = fasten_to_object(new_tie(handler, socket, object, nullptr));
  });
  if (!watched)
    watch(object);
  return id;
}

HandlerId connect_closure(const Socket& socket, GClosure* closure) {
  bool watched = true;
  const HandlerId id = connect(socket, Handler::Form::closure, false, [&](Handler& handler) {
    handler.marshaller = socket.signal.plan.marshaller;
    handler.data = closure;
    watched = fasten_to_closure(new_tie(handler, socket, nullptr, closure), socket.signal);
  });
  if (!watched)
    watch(closure);
  return id;
}

HandlerId next_handler_id() { return ids.next.load(std::memory_order_relaxed); }

void set_next_handler_id(HandlerId id) { ids.next.store(id, std::memory_order_relaxed); }

}  // namespace gsig
