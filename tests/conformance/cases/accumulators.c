/* Accumulators: stages, the first-run bit, early end, and the two stock ones. */
#include "case.h"

static int class_100(gpointer o) {
  say("class returns 100 %s", stage(o));
  return 100;
}

static int on_stop(gpointer o, gpointer name) {
  g_signal_stop_emission_by_name(o, name);
  say("handler stops and returns 7");
  return 7;
}

static void run(gpointer o, const char* name) {
  int result = -99;
  section(name);
  g_signal_emit_by_name(o, name, &result);
  show(result);
}

int main(void) {
  const int all = G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP;
  case_begin();
  gpointer o = make(THING);

  g_signal_add_emission_hook(int_signal("every-stage", THING, all, CB(class_100), accumulate_sum),
                             0, on_hook, "h", NULL);
  g_signal_connect(o, "every-stage", CB(on_int), NUM(1));
  g_signal_connect_after(o, "every-stage", CB(on_int), NUM(2));
  run(o, "every-stage");

  int_signal("ended-early", THING, G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP, CB(class_100),
             accumulate_sum);
  g_signal_connect(o, "ended-early", CB(on_int), NUM(-1));
  g_signal_connect(o, "ended-early", CB(on_int), NUM(2));
  run(o, "ended-early");

  int_signal("stopped", THING, G_SIGNAL_RUN_LAST, CB(class_100), accumulate_sum);
  g_signal_connect(o, "stopped", CB(on_stop), "stopped");
  run(o, "stopped");

  int_signal("lone-after", THING, G_SIGNAL_RUN_LAST, NULL, accumulate_sum);
  run(o, "lone-after");
  g_signal_connect_after(o, "lone-after", CB(on_int), NUM(3));
  run(o, "lone-after");

  int_signal("first-wins", THING, G_SIGNAL_RUN_LAST, CB(class_100),
             g_signal_accumulator_first_wins);
  g_signal_connect(o, "first-wins", CB(on_int), NUM(0));
  g_signal_connect(o, "first-wins", CB(on_int), NUM(5));
  run(o, "first-wins");

  int_signal("first-wins-but-cleanup", THING, G_SIGNAL_RUN_CLEANUP, CB(class_100),
             g_signal_accumulator_first_wins);
  g_signal_connect(o, "first-wins-but-cleanup", CB(on_int), NUM(5));
  run(o, "first-wins-but-cleanup");

  g_signal_new("handled", THING, G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_true_handled, NULL,
               NULL, G_TYPE_BOOLEAN, 0);
  g_signal_connect(o, "handled", CB(on_int), NUM(0));
  g_signal_connect(o, "handled", CB(on_int), NUM(42));
  g_signal_connect(o, "handled", CB(on_int), NUM(0));
  run(o, "handled");
  return 0;
}
