#include "abi/additions/mailbox.hpp"

#include <pthread.h>

#include "abi/additions/monitor.hpp"
#include "abi/additions/saved_emission.hpp"
#include "base/memory.hpp"

namespace gsig::mailbox {

// Allocated and zeroed by g_source_new().
struct Mailbox {
  GSource source;
  GMainContext* context;
  guint recipients;
  GQueue pending;  // Of Call.
};

struct Recipient {
  Mailbox* mailbox;  // Invalid once closed.
  GClosure* handler;
  Keep keep;
  guint holders = 1;    // One until it is closed, and one for each running call.
  GQueue pending = {};  // Of Call.
};

namespace {

struct Call {
  Recipient& recipient;
  gulong id;
  SavedEmission emission;
  GList in_mailbox{this, nullptr, nullptr};  // Once it has started: in `running`.
  GList in_recipient{this, nullptr, nullptr};
  pthread_t thread{};
};

constinit Monitor monitor;
constinit GHashTable* mailboxes = nullptr;  // By context.
constinit GQueue running = G_QUEUE_INIT;    // Of Call.

// Takes the first call of a mailbox's or a recipient's queue out of both. Null if there is none.
Call* take_first(const Monitor::Guard& /*locked*/, GQueue& queue) {
  auto* call = static_cast<Call*>(g_queue_peek_head(&queue));
  if (call != nullptr) {
    g_queue_unlink(&call->recipient.mailbox->pending, &call->in_mailbox);
    g_queue_unlink(&call->recipient.pending, &call->in_recipient);
  }
  return call;
}

void release(Recipient* recipient) {
  if (const Monitor::Guard locked(monitor); --recipient->holders > 0)
    return;
  g_closure_unref(recipient->handler);
  destroy(recipient);
}

Call* start_next_call(Mailbox& mailbox) {
  const Monitor::Guard locked(monitor);
  Call* call = take_first(locked, mailbox.pending);
  if (call != nullptr) {
    ++call->recipient.holders;
    call->thread = pthread_self();
    g_queue_push_tail_link(&running, &call->in_mailbox);
  }
  return call;
}

void finish(Call* call) {
  {
    const Monitor::Guard locked(monitor);
    g_queue_unlink(&running, &call->in_mailbox);
    locked.notify_all();
  }
  release(&call->recipient);
  destroy(call);
}

guint count_pending(GSource* source) {
  const Monitor::Guard locked(monitor);
  return reinterpret_cast<Mailbox*>(source)->pending.length;
}

gboolean prepare(GSource* source, gint* /*timeout*/) { return count_pending(source) > 0; }
gboolean check(GSource* source) { return count_pending(source) > 0; }

gboolean dispatch(GSource* source, GSourceFunc /*callback*/, gpointer /*data*/) {
  // Calls that arrive meanwhile wait for the next iteration, so that other sources get their turn.
  for (guint left = count_pending(source); left > 0; --left) {
    Call* call = start_next_call(*reinterpret_cast<Mailbox*>(source));
    if (call == nullptr)
      break;
    // An emission on another thread can keep a disconnected handler from being closed.
    if (g_signal_handler_is_connected(call->emission.instance(), call->id))
      call->emission.call(call->recipient.handler);
    finish(call);
  }
  return G_SOURCE_CONTINUE;
}

constinit GSourceFuncs source_functions{prepare, check, dispatch, nullptr, nullptr, nullptr};

Mailbox* join_mailbox(GMainContext* context) {
  const Monitor::Guard locked(monitor);
  if (mailboxes == nullptr)
    mailboxes = g_hash_table_new(nullptr, nullptr);
  auto* mailbox = static_cast<Mailbox*>(g_hash_table_lookup(mailboxes, context));
  if (mailbox == nullptr) {
    mailbox = reinterpret_cast<Mailbox*>(g_source_new(&source_functions, sizeof(Mailbox)));
    mailbox->context = g_main_context_ref(context);
    g_source_set_static_name(&mailbox->source, "[gsignal] queued handlers");
    // A handler that runs a nested loop, as a dialog does, does not hold up the other calls.
    g_source_set_can_recurse(&mailbox->source, TRUE);
    g_source_attach(&mailbox->source, context);
    g_hash_table_insert(mailboxes, context, mailbox);
  }
  ++mailbox->recipients;
  return mailbox;
}

void leave_mailbox(Mailbox* mailbox) {
  GMainContext* context = mailbox->context;
  {
    const Monitor::Guard locked(monitor);
    if (--mailbox->recipients > 0)
      return;
    g_hash_table_remove(mailboxes, context);
    g_source_destroy(&mailbox->source);
    g_source_unref(&mailbox->source);
  }
  g_main_context_unref(context);  // May run the destroy notifiers of other sources.
}

Call* take_oldest(Recipient& recipient) {
  const Monitor::Guard locked(monitor);
  return take_first(locked, recipient.pending);
}

bool runs_elsewhere(const Monitor::Guard& /*locked*/, gpointer instance, gulong id) {
  for (const GList* link = running.head; link != nullptr; link = link->next) {
    const auto& call = *static_cast<const Call*>(link->data);
    if (call.id == id && call.emission.instance() == instance &&
        !pthread_equal(call.thread, pthread_self()))
      return true;
  }
  return false;
}

}  // namespace

Recipient* open(GMainContext* context, GClosure* handler, Keep keep) {
  return create<Recipient>(join_mailbox(context), handler, keep);
}

void post(Recipient& recipient, gulong id, std::span<const GValue> values,
          const GSignalInvocationHint& hint, GClosureMarshal marshal) {
  Call* call = ::new (allocate<Call>(1)) Call{recipient, id, {values, hint, marshal}};
  Mailbox& mailbox = *recipient.mailbox;
  Call* replaced = nullptr;
  bool was_empty = false;
  {
    const Monitor::Guard locked(monitor);
    was_empty = mailbox.pending.length == 0;
    if (recipient.keep == Keep::latest)
      replaced = take_first(locked, recipient.pending);
    g_queue_push_tail_link(&mailbox.pending, &call->in_mailbox);
    g_queue_push_tail_link(&recipient.pending, &call->in_recipient);
  }
  // The context never sleeps while a call is pending, so only the first needs to wake it.
  if (was_empty)
    g_main_context_wakeup(mailbox.context);
  destroy(replaced);
}

void close(Recipient* recipient) {
  while (Call* call = take_oldest(*recipient))
    destroy(call);
  leave_mailbox(recipient->mailbox);
  release(recipient);
}

bool is_delivering(gpointer instance, gulong id) {
  const Monitor::Guard locked(monitor);
  return runs_elsewhere(locked, instance, id);
}

bool wait_for_delivery(gpointer instance, gulong id, gint64 deadline) {
  const Monitor::Guard locked(monitor);
  while (runs_elsewhere(locked, instance, id))
    if (!locked.wait_until(deadline))
      return false;
  return true;
}

}  // namespace gsig::mailbox
