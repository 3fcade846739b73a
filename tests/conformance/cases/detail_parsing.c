/* Detailed names: parsing, quark creation and filtering. */
#include "case.h"

static void parse(const char* text, gboolean force) {
  guint id = 12345;
  GQuark detail = g_quark_from_string("untouched");
  gboolean ok = g_signal_parse_name(text, THING, &id, &detail, force);
  say("%s force=%d: ok=%d signal=%s detail=%s", text, force, ok,
      id == 12345 ? "untouched" : g_signal_name(id), detail ? g_quark_to_string(detail) : "0");
}

int main(void) {
  case_begin();
  guint id = void_signal("my-sig", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, NULL);
  void_signal("bare", THING, G_SIGNAL_RUN_LAST, NULL);
  void_signal("a-name-that-is-well-over-thirty-two-bytes-long", THING, G_SIGNAL_DETAILED, NULL);
  parse("my_sig", TRUE);
  parse("my_sig::x_y", TRUE);
  parse("my-sig::", TRUE);
  parse("my-sig:x", TRUE);
  parse("my-sig:::x", TRUE);
  parse("my-sig::a::b", TRUE);
  parse("::x", TRUE);
  parse("a-name-that-is-well-over-thirty-two-bytes-long::z", TRUE);
  parse("my-sig::never-seen", FALSE);
  parse("bare::never-seen", FALSE);
  parse("missing::never-seen", TRUE);
  show(g_quark_try_string("never-seen") != 0);
  parse("bare::never-seen", TRUE);
  show(g_quark_try_string("never-seen") != 0);
  parse("bare::never-seen", FALSE);
  show(g_signal_parse_name("my-sig", THING, NULL, NULL, FALSE));

  gpointer o = make(THING);
  g_signal_connect(o, "my-sig::a-b", CB(on_say), "a-b");
  g_signal_connect(o, "my-sig", CB(on_say), "any");
  g_signal_connect(o, "my_sig::a_b", CB(on_say), "a_b");
  section("no detail");
  g_signal_emit(o, id, 0);
  section("a-b");
  g_signal_emit_by_name(o, "my_sig::a-b");
  section("a_b");
  g_signal_emit(o, id, g_quark_from_string("a_b"));
  section("a fresh detail becomes a quark");
  g_signal_emit_by_name(o, "my-sig::fresh-detail");
  show(g_quark_try_string("fresh-detail") != 0);
  return 0;
}
