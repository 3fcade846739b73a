// The library's own helpers that connect a handler, and keep it blocked.

#include <gsignal/gsignal.h>

#include <gsignal/gsignal.hpp>

#include "scene.h"

SCENE(blocked_helpers) {
  g_autoptr(GObject) model = new_model();
  g_autoptr(GObject) receiver = new_model();
  const gsig::Connection connection =
      gsig::connect(model, "changed", [] { count_call(); }, {.receiver = receiver});
  [[maybe_unused]] g_autoptr(GsignalSpy) spy = gsignal_spy_new(model, "key-pressed", nullptr);
  gboolean is_handled = FALSE;
  g_signal_emit_by_name(model, "key-pressed", 1, &is_handled);
  g_signal_emit_by_name(model, "changed");
  g_object_notify(receiver, "title");
}
