/* See which handlers an object has, as a test would to check that none was left behind. */
#include <gsignal/gsignal.h>

static void on_changed(void) {}

int main(void) {
  g_autoptr(GObject) model = g_object_new(G_TYPE_OBJECT, NULL);
  gulong title = g_signal_connect(model, "notify::title", on_changed, NULL);
  g_signal_connect(model, "notify::icon", on_changed, NULL);
  g_signal_handler_disconnect(model, title);

  g_autoptr(GArray) handlers = gsignal_list_handlers(model, NULL);
  if (handlers == NULL)
    return 1;
  for (guint i = 0; i < handlers->len; i++) {
    const GsignalHandlerInfo* handler = &g_array_index(handlers, GsignalHandlerInfo, i);
    g_print("Left behind: %s::%s, handler %lu\n", g_signal_name(handler->signal_id),
            g_quark_to_string(handler->detail), handler->id);
  }
  return 0;
}
