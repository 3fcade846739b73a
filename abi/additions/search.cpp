// The two searches that GLib lacks: all handlers of one instance, and all that have one data.
#include <gsignal/gsignal.h>

#include "abi/additions/errors.hpp"
#include "abi/additions/handler_info.hpp"
#include "abi/facade/require.hpp"
#include "handlers/store.hpp"

GArray* gsignal_list_handlers(gpointer instance, GError** error) {
  GSIGNAL_REQUIRE(G_TYPE_CHECK_INSTANCE (instance), nullptr);
  if (!gsig::require_engine(__func__, error))
    return nullptr;

  GArray* list = g_array_new(FALSE, FALSE, sizeof(GsignalHandlerInfo));
  GsignalHandlerInfo last{};
  for (const auto& handler : gsig::list_handlers(*gsig::Instance::check(instance))) {
    last = gsig::make_info(handler, G_TYPE_FROM_INSTANCE(instance),
                           handler.signal_id == last.signal_id ? last.order + 1 : 0);
    g_array_append_val(list, last);
  }
  return list;
}

gssize gsignal_disconnect_everywhere_by_data(gconstpointer data, GError** error) {
  // Null would match most of the handlers in the process, whoever connected them.
  GSIGNAL_REQUIRE(data != NULL, -1);
  if (!gsig::require_engine(__func__, error))
    return -1;
  return static_cast<gssize>(gsig::disconnect_everywhere(data));
}
