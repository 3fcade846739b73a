/* Messages for misuse that GLib survives, and for failed argument checks. */
#include "case.h"

#define TRY(call) (section(#call), (void)(call))

static void failed_preconditions(void) {
  gpointer o = make(THING);
  guint id = g_signal_lookup("go", THING), n;
  GClosure* c = g_cclosure_new(CB(on_say), "never", NULL);
  show(void_signal(NULL, THING, 0, NULL));
  show(void_signal("a", G_TYPE_INT, 0, NULL));
  show(void_signal("a", THING, G_SIGNAL_ACCUMULATOR_FIRST_RUN, NULL));
  show(g_signal_newv("a", THING, 0, NULL, NULL, NULL, NULL, G_TYPE_NONE, 1, NULL));
  show(g_signal_new("a", THING, 0, 0, accumulate_sum, NULL, NULL, G_TYPE_NONE, 0));
  show(g_signal_new("a", THING, 0, 0, NULL, &n, NULL, G_TYPE_INT, 0));
  show(g_signal_new("a", THING, 0, 0, NULL, NULL, NULL, G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE,
                    0));
  show(g_signal_new("tiny-offset", THING, 0, 1, NULL, NULL, NULL, G_TYPE_NONE, 0) != 0);
  show(g_signal_lookup(NULL, THING));
  show(g_signal_lookup("go", G_TYPE_INT));
  show(g_signal_list_ids(THING, NULL));
  show(g_signal_parse_name(NULL, THING, NULL, NULL, FALSE));
  show(g_signal_connect(NULL, "go", CB(on_say), NULL));
  show(g_signal_connect(o, NULL, CB(on_say), NULL));
  show(g_signal_connect(o, "go", NULL, NULL));
  show(g_signal_connect_closure(o, "go", NULL, FALSE));
  show(g_signal_connect_closure_by_id(o, 0, 0, c, FALSE));
  show(g_signal_handler_find(o, 1 << 8, 0, 0, NULL, NULL, NULL));
  show(g_signal_handlers_disconnect_matched(o, 1 << 8, 0, 0, NULL, NULL, NULL));
  show(g_signal_handler_is_connected(NULL, 1));
  show(g_signal_has_handler_pending(o, 0, 0, FALSE));
  show(g_signal_get_invocation_hint(NULL));
  show(g_signal_add_emission_hook(id, 0, NULL, NULL, NULL));
  TRY(g_signal_query(id, NULL));
  TRY(g_signal_emit(NULL, id, 0));
  TRY(g_signal_emit(o, 0, 0));
  TRY(g_signal_emitv(NULL, id, 0, NULL));
  TRY(g_signal_handler_block(o, 0));
  TRY(g_signal_handler_disconnect(o, 0));
  TRY(g_signal_remove_emission_hook(id, 0));
  TRY(g_signal_override_class_closure(id, THING, NULL));
  TRY(g_signal_override_class_handler("go", G_TYPE_NONE, CB(on_class)));
  TRY(g_signal_override_class_handler("go", THING, NULL));
  TRY(g_signal_set_va_marshaller(id, THING, NULL));
  TRY((g_clear_signal_handler)(NULL, o));
}

int main(void) {
  case_begin();
  gpointer o = make(THING), stranger = make(G_TYPE_OBJECT);
  guint id = void_signal("go", THING, G_SIGNAL_RUN_LAST, NULL), n;
  GQuark x = g_quark_from_string("x");
  GClosure* c = g_cclosure_new(CB(on_say), "never", NULL);
  TRY(g_signal_new("p", THING, 0, 0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_INT, G_TYPE_NONE));
  TRY(g_signal_new("p", THING, 0, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_INVALID));
  TRY(g_signal_new("r", THING, 0, 0, NULL, NULL, NULL, G_TYPE_ENUM, 0));
  TRY(g_signal_lookup("missing", THING));
  TRY(g_signal_lookup("go::x", THING));
  TRY(g_signal_connect(o, "missing", CB(on_say), NULL));
  TRY(g_signal_connect(o, "go::", CB(on_say), NULL));
  TRY(g_signal_connect(o, "go::x", CB(on_say), NULL));
  TRY(g_signal_connect_closure(o, "go::x", c, FALSE));
  TRY(g_signal_connect_closure_by_id(o, id, x, c, FALSE));
  TRY(g_signal_connect_closure_by_id(stranger, id, 0, c, FALSE));
  TRY(g_signal_connect_closure_by_id(stranger, id, x, c, FALSE));
  TRY(g_signal_connect_closure_by_id(o, 99999, 0, c, FALSE));
  TRY(g_signal_emit(o, 99999, 0));
  TRY(g_signal_emit(stranger, id, x));
  TRY(g_signal_emit(o, id, x));
  TRY(emit_vector(stranger, id, 0, NULL));
  TRY(g_signal_emit_by_name(o, "missing"));
  TRY(g_signal_emit_by_name(o, "go::x"));
  TRY(g_signal_stop_emission(o, id, 0));
  TRY(g_signal_stop_emission(o, id, x));
  TRY(g_signal_stop_emission(stranger, id, 0));
  TRY(g_signal_stop_emission_by_name(o, "go::x"));
  TRY(g_signal_stop_emission_by_name(o, "missing"));
  TRY(g_signal_add_emission_hook(99999, 0, on_hook, NULL, NULL));
  TRY(g_signal_remove_emission_hook(99999, 1));
  TRY(g_signal_remove_emission_hook(id, 99999));
  TRY(g_signal_set_va_marshaller(99999, THING, g_cclosure_marshal_VOID__VOIDv));
  TRY(g_free(g_signal_list_ids(subtype(THING, "Unloaded"), &n)));
  guint typed = g_signal_new("typed", THING, G_SIGNAL_MUST_COLLECT, 0, NULL, NULL, NULL,
                             G_TYPE_NONE, 1, THING);
  g_signal_connect(o, "typed", CB(on_class), NULL);
  TRY(g_signal_emit(o, typed, 0, stranger));
  section("failed preconditions");
  failed_preconditions();
  return 0;
}
