/* Has libgobject use signals itself, in a binding and in a signal group. */
#include "steps.h"

static void count(int* calls) { ++*calls; }

void step_binding(void) {
  g_autoptr(GObject) bell = bell_new();
  GSignalGroup* source = g_signal_group_new(G_TYPE_OBJECT);
  GSignalGroup* target = g_signal_group_new(G_TYPE_OBJECT);
  GBinding* binding = g_object_bind_property(source, "target", target, "target", 0);
  g_signal_group_set_target(source, bell);
  g_binding_unbind(binding);
  g_signal_group_set_target(source, NULL);

  g_autoptr(GObject) copied = g_signal_group_dup_target(target);
  printf("binding: %s\n", copied == bell ? "copied until unbound" : "wrong");
  g_object_unref(source);
  g_object_unref(target);
}

void step_group(void) {
  g_autoptr(GObject) bell = bell_new();
  GSignalGroup* group = g_signal_group_new(G_OBJECT_TYPE(bell));
  int rings = 0;
  connect_witness(group, "bind", "bound");
  connect_witness(group, "unbind", "unbound");
  g_signal_group_connect_swapped(group, "ring", G_CALLBACK(count), &rings);

  g_signal_group_set_target(group, bell);
  g_signal_emit_by_name(bell, "ring");
  g_signal_group_block(group);
  g_signal_emit_by_name(bell, "ring");
  g_signal_group_unblock(group);
  g_signal_emit_by_name(bell, "ring");
  g_signal_group_set_target(group, NULL);
  g_signal_emit_by_name(bell, "ring");
  printf("group: heard %d of 4 rings\n", rings);
  g_object_unref(group);
}
