/* Which names and flags registration accepts, and what query reports. */
#include "case.h"

int main(void) {
  static const char* const names[] = {
      "plain",  "a_b-c",  "Caps9", "trail-", "two--dashes", "-gtk-private-changed",
      "",       "9lives", "-lead", "_lead",  "has space",   "has:colon",
      "has.dot"};
  case_begin();
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    guint id = void_signal(names[i], THING, G_SIGNAL_RUN_LAST, NULL);
    say("\"%s\": valid=%d stored as %s", names[i], g_signal_is_valid_name(names[i]),
        id ? g_signal_name(id) : "(refused)");
  }
  section("spellings");
  guint id = g_signal_lookup("a-b-c", THING);
  show(g_signal_lookup("a_b_c", THING) == id);
  show(g_signal_lookup("a-b_c", THING) == id);
  show(g_signal_lookup("caps9", THING));
  show(g_signal_name(id) == g_intern_string("a-b-c"));
  show(void_signal("a-b_c", THING, G_SIGNAL_RUN_LAST, NULL));

  section("query");
  GSignalQuery q;
  id = g_signal_new(
      "wide", THING, G_SIGNAL_RUN_FIRST | G_SIGNAL_ACTION | G_SIGNAL_MUST_COLLECT | (1 << 12), 0,
      NULL, NULL, NULL, G_TYPE_INT, 2, G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE, THING);
  g_signal_query(id, &q);
  say("%s on %s flags=%d returns %s n=%u static=%d,%d", q.signal_name, g_type_name(q.itype),
      q.signal_flags, g_type_name(q.return_type), q.n_params,
      (int)(q.param_types[0] & G_SIGNAL_TYPE_STATIC_SCOPE),
      (int)(q.param_types[1] & G_SIGNAL_TYPE_STATIC_SCOPE));
  g_signal_query(99999, &q);
  say("unknown id: signal_id=%u, other fields kept: %s", q.signal_id, q.signal_name);
  show(g_signal_name(0) == NULL && g_signal_name(99999) == NULL);
  g_signal_query(g_signal_lookup("plain", THING), &q);
  show(q.param_types == NULL);

  section("no RUN flag: handlers run, the class handler never does");
  gpointer o = make(THING);
  id = void_signal("no-stage", THING, 0, CB(on_class));
  g_signal_connect(o, "no-stage", CB(on_stage), "handler");
  g_signal_emit(o, id, 0);
  return 0;
}
