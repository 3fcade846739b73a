/* A GTypeModule class is released and used again: it is never unloaded, so its signals and hooks
 * stay. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS
#include "case.h"

static GType plugin_type;
static guint id;

static void plugin_class_init(gpointer klass, gpointer unused) {
  id = g_signal_newv("plugged", G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST,
                     g_cclosure_new(CB(on_class), "class closure", on_gone), NULL, NULL, NULL,
                     G_TYPE_NONE, 0, NULL);
  say("class_init: registered=%d", id != 0);
}

static void plugin_class_finalize(gpointer klass, gpointer unused) { say("class_finalize"); }
static void module_unload(GTypeModule* m) { say("module unloaded"); }

static gboolean module_load(GTypeModule* m) {
  GTypeInfo info = {.class_size = sizeof(ThingClass),
                    .class_init = plugin_class_init,
                    .class_finalize = plugin_class_finalize,
                    .instance_size = sizeof(Thing)};
  plugin_type = g_type_module_register_type(m, THING, "Plugin", &info, 0);
  return TRUE;
}

static void module_class_init(gpointer klass, gpointer unused) {
  ((GTypeModuleClass*)klass)->load = module_load;
  ((GTypeModuleClass*)klass)->unload = module_unload;
}

static void report(void) {
  GSignalQuery q = {0};
  guint n;
  g_signal_query(id, &q);
  g_free(g_signal_list_ids(plugin_type, &n));
  say("loaded=%d lookup=%d name=%s listed=%u query=%d params=%u parse=%d",
      g_type_class_peek(plugin_type) != NULL, g_signal_lookup("plugged", plugin_type) == id,
      g_signal_name(id), n, q.signal_id != 0, q.n_params,
      g_signal_parse_name("plugged", plugin_type, NULL, NULL, FALSE));
}

int main(void) {
  case_begin();
  GTypeModule* module =
      make(g_type_register_static_simple(G_TYPE_TYPE_MODULE, "Module", sizeof(GTypeModuleClass),
                                         module_class_init, sizeof(GTypeModule), NULL, 0));
  g_type_module_use(module);
  g_type_module_unuse(module);
  for (int i = 0; i < 2; i++) {
    section("in use");
    gpointer o = make(plugin_type);
    g_signal_add_emission_hook(id, 0, on_hook, "h", on_hook_gone);
    watch(o, "plugged", CB(on_say), "handler", 0);
    g_signal_emit(o, id, 0);
    report();
    section("released");
    g_object_unref(o);
    g_type_class_unref_uncached(g_type_class_ref(plugin_type));
    report();
  }
  show(g_signal_add_emission_hook(id, 0, on_hook, "late", NULL) != 0);
  return 0;
}
