/* Every scalar type through one and two handlers, swapped data, and the largest signature. */
#include "case.h"

static double on_all(gpointer o, gchar c, guchar uc, gboolean b, int i, guint u, long l, gulong ul,
                     gint64 i64, guint64 u64, float f, double d, int e, guint fl, GType t,
                     gpointer p, const char* s, gpointer label) {
  say("%s: %d %u %d %d %u %ld %lu %" G_GINT64_FORMAT " %" G_GUINT64_FORMAT " %g %g %d %u %s %s %s",
      (char*)label, (gint8)c, uc, b, i, u, l, ul, i64, u64, f, d, e, fl, g_type_name(t), (char*)p,
      s ? s : "NULL");
  return f + d;
}

static void on_swapped(gpointer label, int n, gpointer o) {
  say("%s %d %s", (char*)label, n, G_OBJECT_TYPE_NAME(o));
}
static float on_float(gpointer o, float f, gpointer unused) { return f * 2; }

static void count_marshal(GClosure* c, GValue* r, guint n, const GValue* v, gpointer hint,
                          gpointer data) {
  say("%u values, the last is %d", n, g_value_get_int(v + n - 1));
}

int main(void) {
  static const GEnumValue colours[] = {{-3, "DARK", "dark"}, {0, NULL, NULL}};
  case_begin();
  gpointer o = make(THING);
  guint id = g_signal_new("all", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_DOUBLE, 16,
                          G_TYPE_CHAR, G_TYPE_UCHAR, G_TYPE_BOOLEAN, G_TYPE_INT, G_TYPE_UINT,
                          G_TYPE_LONG, G_TYPE_ULONG, G_TYPE_INT64, G_TYPE_UINT64, G_TYPE_FLOAT,
                          G_TYPE_DOUBLE, g_enum_register_static("Colour", colours),
                          G_TYPE_BINDING_FLAGS, G_TYPE_GTYPE, G_TYPE_POINTER, G_TYPE_STRING);
  g_signal_new("int", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_INT);
  g_signal_new("float", THING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_FLOAT, 1,
               G_TYPE_FLOAT);
  for (int n = 1; n < 3; n++) {
    double sum = 0;
    float twice = 0;
    say("-- %d handlers", n);
    g_signal_connect(o, "all", CB(on_all), "all");
    g_signal_connect_swapped(o, "int", CB(on_swapped), "swapped");
    g_signal_connect(o, "float", CB(on_float), NULL);
    g_signal_emit(o, id, 0, -5, 250, TRUE, G_MININT, G_MAXUINT, -7L, 8UL, G_MININT64, G_MAXUINT64,
                  1.5, 2.25, -3, 3u, THING, "ptr", NULL, &sum);
    g_signal_emit_by_name(o, "int", 4);
    g_signal_emit_by_name(o, "float", 1.25, &twice);
    say("sum=%g twice=%g", sum, twice);
  }
  section("255 parameters");
  GType types[255];
  GValue v[256] = {G_VALUE_INIT};
  g_value_init_from_instance(v, o);
  for (int i = 0; i < 255; i++)
    g_value_set_int(g_value_init(v + i + 1, types[i] = G_TYPE_INT), i + 1);
  id = g_signal_newv("most", THING, G_SIGNAL_RUN_LAST, NULL, NULL, NULL, count_marshal, G_TYPE_NONE,
                     255, types);
  g_signal_connect(o, "most", CB(on_say), NULL);
  g_signal_emitv(v, id, 0, NULL);
  return 0;
}
