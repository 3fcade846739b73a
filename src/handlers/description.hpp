// A copy of what the store knows about one handler, for those who list or observe handlers.
#pragma once

#include <glib-object.h>

namespace gsig {

enum class HandlerOrigin {
  function,  // g_signal_connect_data()
  object,    // g_signal_connect_object(): `data` is the object
  closure,   // g_signal_connect_closure() and _by_id()
};

struct HandlerDescription {
  GTypeInstance* instance = nullptr;
  gulong id = 0;
  guint signal_id = 0;
  GQuark detail = 0;
  HandlerOrigin origin = HandlerOrigin::function;
  GCallback callback = nullptr;  // Null for a closure with a marshaller of its own.
  gpointer data = nullptr;
  GClosureNotify destroy = nullptr;  // Only for HandlerOrigin::function.
  GClosure* closure = nullptr;       // Only for HandlerOrigin::closure. Not referenced.
  guint blocks = 0;
  bool after = false;
  bool swapped = false;
};

}  // namespace gsig
