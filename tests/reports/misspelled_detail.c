/*
 * Handlers are connected to notify with details that name no property.
 *
 * Stock GLib 2.74.6 and 2.90.0: all three connections are accepted;
 * "font_size" and "font-sise" never fire, although g_object_set () takes the
 * underscore. Nothing is logged.
 *
 * Right outcome: the same calls, plus, under `gsignal check`, a report for each of
 * the two dead connections that suggests "font-size".
 */
#include <glib-object.h>
#include <stdio.h>

static void set_property(GObject* label, guint id, const GValue* value, GParamSpec* pspec) {}

static void get_property(GObject* label, guint id, GValue* value, GParamSpec* pspec) {}

static void label_class_init(gpointer class, gpointer data) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->get_property = get_property;
  g_object_class_install_property(
      class, 1, g_param_spec_int("font-size", NULL, NULL, 0, 100, 0, G_PARAM_READWRITE));
}

static void on_notify(GObject* label, GParamSpec* pspec, int* calls) { ++*calls; }

int main(void) {
  GType label_type = g_type_register_static_simple(G_TYPE_OBJECT, "Label", sizeof(GObjectClass),
                                                   label_class_init, sizeof(GObject), NULL, 0);
  GObject* label = g_object_new(label_type, NULL);
  const char* names[] = {"notify::font-size", "notify::font_size", "notify::font-sise"};
  int calls[3] = {0};
  gulong ids[3];

  for (int i = 0; i < 3; i++)
    ids[i] = g_signal_connect(label, names[i], G_CALLBACK(on_notify), &calls[i]);
  g_object_set(label, "font_size", 12, NULL); /* here the underscore works */

  for (int i = 0; i < 3; i++)
    printf("%s: %s, calls: %d\n", names[i], ids[i] ? "accepted" : "refused", calls[i]);
  g_object_unref(label);
  return 0;
}
