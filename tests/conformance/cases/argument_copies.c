/* Arguments are copied once per emission and shared by the handlers; static scope skips the copy.
 */
#include "case.h"

static int box;
static char text[] = "text";

static gpointer box_copy(gpointer p) {
  say("box copied");
  return g_memdup2(p, sizeof(int));
}
static void box_free(gpointer p) {
  say("box freed holding %d", *(int*)p);
  g_free(p);
}

static void on_args(gpointer o, int* b, char* s, gpointer item, gpointer unused) {
  say("box=%d own box=%d own string=%d item refs=%u", *b, b == &box, s == text, refs(item));
  ++*b;
}

int main(void) {
  case_begin();
  GType boxed = g_boxed_type_register_static("Box", box_copy, box_free);
  gpointer o = make(THING), item = make(THING);
  static const struct {
    const char* name;
    GSignalFlags flags;
    GType scope;
  } kinds[] = {
      {"copied", 0, 0},
      {"static-scope", 0, G_SIGNAL_TYPE_STATIC_SCOPE},
      {"must-collect", G_SIGNAL_MUST_COLLECT, 0},
  };
  for (gsize k = 0; k < G_N_ELEMENTS(kinds); k++) {
    GType scope = kinds[k].scope;
    guint id =
        g_signal_new(kinds[k].name, THING, G_SIGNAL_RUN_LAST | kinds[k].flags, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 3, boxed | scope, G_TYPE_STRING | scope, THING | scope);
    for (int n = 0; n < 3; n++) {
      say("-- %s, %d handlers", kinds[k].name, n);
      box = 1;
      g_signal_emit(o, id, 0, &box, text, item);
      say("caller's box=%d item refs=%u", box, refs(item));
      g_signal_connect(o, kinds[k].name, CB(on_args), NULL);
    }
  }
  section("emitv copies nothing");
  GValue v[4] = {G_VALUE_INIT, G_VALUE_INIT, G_VALUE_INIT, G_VALUE_INIT};
  g_value_init_from_instance(v, o);
  g_value_set_static_boxed(g_value_init(v + 1, boxed), &box);
  g_value_set_static_string(g_value_init(v + 2, G_TYPE_STRING), text);
  g_value_init_from_instance(v + 3, item);
  g_signal_emitv(v, g_signal_lookup("copied", THING), 0, NULL);
  return 0;
}
