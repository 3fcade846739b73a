/*
 * Three different mistakes with a handler id: wrong instance, second
 * disconnect, and disconnect after automatic removal.
 *
 * Stock GLib 2.74.6 and 2.90.0: all three give the same message, with only an
 * address and a number (a warning on 2.74.6, a critical on 2.90.0). After the
 * first, the handler stays connected and is called.
 *
 * Right outcome: the same behaviour, plus an explanation that tells the three
 * apart: which instance and signal own the id, or where and why it was
 * removed.
 */
#include <glib-object.h>
#include <stdio.h>

static int calls;

static void on_closed(GObject* door, gpointer data) { calls++; }

int main(void) {
  GType door_type = g_type_register_static_simple(G_TYPE_OBJECT, "Door", sizeof(GObjectClass), NULL,
                                                  sizeof(GObject), NULL, 0);
  guint closed =
      g_signal_new("closed", door_type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  GObject* front = g_object_new(door_type, NULL);
  GObject* back = g_object_new(door_type, NULL);
  GObject* guard = g_object_new(G_TYPE_OBJECT, NULL);

  /* 1. The id belongs to another instance. */
  gulong id = g_signal_connect(front, "closed", G_CALLBACK(on_closed), NULL);
  g_signal_handler_disconnect(back, id);
  g_signal_emit(front, closed, 0);
  printf("calls after disconnecting from the wrong instance: %d\n", calls);

  /* 2. The id was disconnected before. */
  g_signal_handler_disconnect(front, id);
  g_signal_handler_disconnect(front, id);

  /* 3. The handler went away together with the object it was tied to. */
  id = g_signal_connect_object(front, "closed", G_CALLBACK(on_closed), guard, 0);
  g_object_unref(guard);
  g_signal_handler_disconnect(front, id);

  g_object_unref(front);
  g_object_unref(back);
  return 0;
}
