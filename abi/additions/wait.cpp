// Disconnect and wait: for the emissions that are inside the handler, and for a queued handler also
// for the context that is calling it.
#include <gsignal/gsignal.h>

#include "abi/additions/errors.hpp"
#include "abi/additions/id_table.hpp"
#include "abi/additions/mailbox.hpp"
#include "abi/additions/monitor.hpp"
#include "abi/facade/require.hpp"
#include "abi/startup.hpp"
#include "handlers/store.hpp"

namespace gsig {
namespace {

// The instances of the handlers whose last wait timed out. The engine forgets such a handler when
// it returns, and only this tells a second wait for it from a wait with a wrong id.
constinit IdTable<gpointer> timed_out;

Waited wait_for_all_calls(gpointer instance, gulong id, gint64 deadline) {
  const Waited emissions = disconnect_and_wait(*Instance::check(instance), id, deadline);
  if (emissions == Waited::timed_out || !mailbox::is_delivering(instance, id))
    return emissions;
  return mailbox::wait_for_delivery(instance, id, deadline) ? Waited::idle : Waited::timed_out;
}

bool wait_or_fail(const char* function, gpointer instance, gulong id, gint64 deadline,
                  GError** error) {
  // A handler that stayed connected would be worse than one that may still be running.
  if (!ensure_attached() && g_signal_handler_is_connected(instance, id))
    g_signal_handler_disconnect(instance, id);
  if (!require_engine(function, error))
    return false;

  // Disconnecting may release the last reference to the instance.
  const gchar* type = g_type_name(G_TYPE_FROM_INSTANCE(instance));
  const Waited waited = wait_for_all_calls(instance, id, deadline);
  if (waited == Waited::timed_out) {
    timed_out.insert(id, instance);
    fail(function, error, GSIGNAL_ERROR_TIMED_OUT,
         "another thread is still inside handler '%lu' of instance '%p' of type '%s'", id, instance,
         type);
    return false;
  }
  if (waited == Waited::idle || timed_out.find(id) == instance) {
    timed_out.erase(id);
    return true;
  }
  fail(function, error, GSIGNAL_ERROR_NO_HANDLER,
       "instance '%p' of type '%s' has no handler with id '%lu'", instance, type, id);
  return false;
}

}  // namespace
}  // namespace gsig

gboolean gsignal_handler_disconnect_and_wait(gpointer instance, gulong handler_id, GError** error) {
  GSIGNAL_REQUIRE(G_TYPE_CHECK_INSTANCE (instance), FALSE);
  GSIGNAL_REQUIRE(handler_id > 0, FALSE);
  return gsig::wait_or_fail(__func__, instance, handler_id, gsig::kNoDeadline, error);
}

gboolean gsignal_handler_disconnect_and_wait_timeout(gpointer instance, gulong handler_id,
                                                     guint64 timeout_us, GError** error) {
  GSIGNAL_REQUIRE(G_TYPE_CHECK_INSTANCE (instance), FALSE);
  GSIGNAL_REQUIRE(handler_id > 0, FALSE);
  return gsig::wait_or_fail(__func__, instance, handler_id, gsig::deadline_after(timeout_us),
                            error);
}
