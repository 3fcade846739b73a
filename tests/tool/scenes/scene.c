#include "scene.h"

#include <stdio.h>

static GHashTable* scenes;
static gint calls;

void add_scene(const char* name, void (*play)(gboolean faulty)) {
  if (scenes == NULL)
    scenes = g_hash_table_new(g_str_hash, g_str_equal);
  g_hash_table_insert(scenes, (gpointer)name, (gpointer)play);
}

void count_call(void) { g_atomic_int_inc(&calls); }

static void set_property(GObject* object, guint id, const GValue* value, GParamSpec* property) {}

static void get_property(GObject* object, guint id, GValue* value, GParamSpec* property) {}

void install_number(gpointer klass, const char* name) {
  G_OBJECT_CLASS(klass)->set_property = set_property;
  G_OBJECT_CLASS(klass)->get_property = get_property;
  g_object_class_install_property(klass, 1,
                                  g_param_spec_int(name, NULL, NULL, 0, 100, 0, G_PARAM_READWRITE));
}

static void model_saved(GObject* model) { g_signal_emit_by_name(model, "changed"); }

static void model_class_init(gpointer klass, gpointer data) {
  const GType type = G_TYPE_FROM_CLASS(klass);
  const GSignalFlags last = G_SIGNAL_RUN_LAST;
  install_number(klass, "font-size");
  install_number(klass, "title");
  g_signal_new("changed", type, last | G_SIGNAL_DETAILED, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("moved", type, last, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_INT);
  g_signal_new("key-pressed", type, last, 0, NULL, NULL, NULL, G_TYPE_BOOLEAN, 1, G_TYPE_INT);
  g_signal_new("scaled", type, last, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_DOUBLE,
               G_TYPE_INT64);
  g_signal_new("child-added", type, last, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_OBJECT);
  g_signal_new_class_handler("saved", type, last, G_CALLBACK(model_saved), NULL, NULL, NULL,
                             G_TYPE_NONE, 0);
}

GType new_type(GType parent, const char* name, GClassInitFunc class_init, GInstanceInitFunc init) {
  return g_type_register_static_simple(parent, name, sizeof(GObjectClass), class_init,
                                       sizeof(GObject), init, 0);
}

GType model_get_type(void) {
  static GType type;
  if (type == 0)
    type = new_type(G_TYPE_OBJECT, "Model", model_class_init, NULL);
  return type;
}

GObject* new_model(void) { return g_object_new(model_get_type(), NULL); }

GObject* new_object(void) { return g_object_new(G_TYPE_OBJECT, NULL); }

int main(int argc, char** argv) {
  void (*play)(gboolean) =
      argc > 1 ? (void (*)(gboolean))g_hash_table_lookup(scenes, argv[1]) : NULL;
  if (play == NULL) {
    fprintf(stderr, "usage: %s SCENE [faulty]\n", argv[0]);
    return 2;
  }
  play(argc > 2);
  printf("%d calls\n", g_atomic_int_get(&calls));
  return 0;
}
