/* NO_RECURSE: a nested emission restarts the outer one. */
#include "case.h"

static guint id;
static const char* plan; /* what the acting callback does, once */
static gboolean act_in_cleanup;

static void act(gpointer o) {
  const char* steps = plan;
  int inner = 55;
  plan = "";
  for (; *steps; steps++)
    switch (*steps) {
      case 'e':
        g_signal_emit(o, id, 0, 2, &inner);
        say("nested emit gave %d", inner);
        break;
      case 'd':
        g_signal_emit(o, id, g_quark_from_string("x"), 3, &inner);
        say("nested emit with detail gave %d", inner);
        break;
      case 's':
        g_signal_stop_emission(o, id, 0);
        break;
    }
}

static int on_act(gpointer o, int arg, gpointer unused) {
  say("actor arg=%d %s", arg, stage(o));
  if (!act_in_cleanup)
    act(o);
  return 1;
}

static int on_tail(gpointer o, int arg, gpointer label) {
  say("%s arg=%d", (char*)label, arg);
  return 10;
}

static int class_handler(gpointer o, int arg) {
  say("class arg=%d %s", arg, stage(o));
  if (act_in_cleanup && (g_signal_get_invocation_hint(o)->run_type & G_SIGNAL_RUN_CLEANUP))
    act(o);
  return 100;
}

static void on_connect_and_emit(gpointer o, gpointer unused) {
  static int done;
  say("connector");
  if (done++)
    return;
  g_signal_connect(o, "grow", CB(on_say), "connected before the restart");
  g_signal_emit_by_name(o, "grow");
}

static void run(gpointer o, const char* title, const char* steps) {
  int result = 0;
  section(title);
  plan = steps;
  g_signal_emit(o, id, 0, 1, &result);
  show(result);
}

int main(void) {
  case_begin();
  gpointer o = make(THING);
  id = g_signal_new_class_handler(
      "once", THING,
      G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_CLEANUP | G_SIGNAL_NO_RECURSE | G_SIGNAL_DETAILED,
      CB(class_handler), accumulate_sum, NULL, NULL, G_TYPE_INT, 1, G_TYPE_INT);
  g_signal_connect(o, "once", CB(on_act), NULL);
  g_signal_connect(o, "once", CB(on_tail), "tail");
  run(o, "restart keeps the outer arguments and the running total", "e");
  run(o, "two requests make one restart", "ee");
  run(o, "stop then emit: restart", "se");
  run(o, "emit then stop: restart", "es");
  run(o, "another detail really recurses", "d");
  act_in_cleanup = TRUE;
  run(o, "restart from the cleanup stage", "e");

  section("a restart sees new handlers and runs hooks again");
  g_signal_add_emission_hook(void_signal("grow", THING, G_SIGNAL_NO_RECURSE, NULL), 0, on_hook, "h",
                             NULL);
  g_signal_connect(o, "grow", CB(on_connect_and_emit), NULL);
  g_signal_emit_by_name(o, "grow");
  return 0;
}
