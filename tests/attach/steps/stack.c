/* Shows which engine serves each way of reaching the signal system. */
#include <stdlib.h>

#include "steps.h"

static void released(G_GNUC_UNUSED gpointer data, G_GNUC_UNUSED GClosure* closure) {
  printf("destroy notifier: %s\n", engine());
}

void step_stack(void) {
  g_autoptr(GObject) bell = bell_new();

  gulong id = connect_witness(bell, "ring", "plain handler");
  g_signal_emit_by_name(bell, "ring");
  g_clear_signal_handler(&id, bell);

  connect_witness(bell, "notify", "notify handler");
  notify(bell);

  connect_witness(bell, "ring", "emission through dlsym");
  __typeof__(g_signal_emit)* emit = host_function("g_signal_emit");
  emit(bell, g_signal_lookup("ring", G_OBJECT_TYPE(bell)), 0);

  g_signal_connect_data(bell, "ring", abort, NULL, released, 0);
}

void step_ids(void) {
  g_autoptr(GObject) bell = bell_new();
  printf("notify is signal %u\n", g_signal_lookup("notify", G_TYPE_OBJECT));
  printf("ring is signal %u\n", g_signal_lookup("ring", G_OBJECT_TYPE(bell)));
  printf("the handler's id is %lu\n", connect_witness(bell, "ring", "unheard"));
}
