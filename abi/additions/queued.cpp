// The queued connection, on GLib's public API, so that it works with either engine.
//
// What is connected is a stand-in: a C closure with the handler's data, by which it can be found.
// Connecting gives it the signal's marshaller, but its meta marshaller runs instead, and posts the
// emission together with that marshaller to the real handler.
#include "abi/additions/queued.hpp"

#include <gsignal/gsignal.h>

#include <atomic>

#include "abi/additions/errors.hpp"
#include "abi/additions/id_table.hpp"
#include "abi/additions/mailbox.hpp"
#include "abi/facade/require.hpp"
#include "base/memory.hpp"
#include "host/closure.hpp"

namespace gsig {
namespace {

constinit IdTable<GCallback> callbacks;

// Lives as long as the stand-in.
struct Forwarding {
  mailbox::Recipient* recipient;
  std::atomic<gulong> id{0};
};

void forward(GClosure* stand_in, GValue* /*result*/, guint n_values, const GValue* values,
             gpointer hint, gpointer data) {
  auto& forwarding = *static_cast<Forwarding*>(data);
  gulong id = forwarding.id;
  // Another thread may emit before the connecting one has learnt the id.
  if (id == 0)
    id = g_signal_handler_find(g_value_peek_pointer(values), G_SIGNAL_MATCH_CLOSURE, 0, 0, stand_in,
                               nullptr, nullptr);
  if (id != 0)
    mailbox::post(*forwarding.recipient, id, {values, n_values},
                  *static_cast<GSignalInvocationHint*>(hint), stand_in->marshal);
}

void stop_forwarding(gpointer data, GClosure* /*stand_in*/) {
  auto* forwarding = static_cast<Forwarding*>(data);
  callbacks.erase(forwarding->id);
  mailbox::close(forwarding->recipient);
  destroy(forwarding);
}

GClosure* new_closure(GCallback callback, gpointer data, GClosureNotify destroy_data,
                      bool swapped) {
  GClosure* closure =
      (swapped ? g_cclosure_new_swap : g_cclosure_new)(callback, data, destroy_data);
  g_closure_sink(g_closure_ref(closure));
  return closure;
}

// Logs why not.
bool find_signal_without_result(GType type, const gchar* name, guint& signal_id, GQuark& detail) {
  if (!g_signal_parse_name(name, type, &signal_id, &detail, TRUE)) {
    g_log(kAdditionsLogDomain, G_LOG_LEVEL_CRITICAL,
          "gsignal_connect_queued: type '%s' has no signal '%s'", g_type_name(type), name);
    return false;
  }
  GSignalQuery query;
  g_signal_query(signal_id, &query);
  if (query.return_type != G_TYPE_NONE) {
    g_log(kAdditionsLogDomain, G_LOG_LEVEL_CRITICAL,
          "gsignal_connect_queued: signal '%s::%s' returns '%s', which a handler that runs later "
          "cannot give",
          g_type_name(query.itype), query.signal_name, g_type_name(query.return_type));
    return false;
  }
  return true;
}

}  // namespace

GCallback queued_callback(gulong id) { return callbacks.find(id); }

bool is_queued_stand_in(const GClosure* closure) { return host::meta_marshal(closure) == forward; }

}  // namespace gsig

gulong gsignal_connect_queued(gpointer instance, const gchar* detailed_signal, GCallback c_handler,
                              gpointer data, GClosureNotify destroy_data, GMainContext* context,
                              GsignalQueueFlags flags) {
  using namespace gsig;
  constexpr int known_flags = GSIGNAL_QUEUE_AFTER | GSIGNAL_QUEUE_SWAPPED | GSIGNAL_QUEUE_LATEST;
  GSIGNAL_REQUIRE(G_TYPE_CHECK_INSTANCE (instance), 0);
  GSIGNAL_REQUIRE(detailed_signal != NULL, 0);
  GSIGNAL_REQUIRE(c_handler != NULL, 0);
  GSIGNAL_REQUIRE((flags & ~known_flags) == 0, 0);

  guint signal_id = 0;
  GQuark detail = 0;
  if (!find_signal_without_result(G_TYPE_FROM_INSTANCE(instance), detailed_signal, signal_id,
                                  detail))
    return 0;

  const bool swapped = (flags & GSIGNAL_QUEUE_SWAPPED) != 0;
  auto* forwarding = create<Forwarding>(mailbox::open(
      context != nullptr ? context : g_main_context_default(),
      new_closure(c_handler, data, destroy_data, swapped),
      (flags & GSIGNAL_QUEUE_LATEST) != 0 ? mailbox::Keep::latest : mailbox::Keep::all));

  g_autoptr(GClosure) stand_in = new_closure(c_handler, data, nullptr, swapped);
  g_closure_set_meta_marshal(stand_in, forwarding, forward);
  g_closure_add_finalize_notifier(stand_in, forwarding, stop_forwarding);
  const gulong id = g_signal_connect_closure_by_id(instance, signal_id, detail, stand_in,
                                                   (flags & GSIGNAL_QUEUE_AFTER) != 0);
  forwarding->id = id;
  callbacks.insert(id, c_handler);
  return id;
}
