/* Calls each variadic function with more integers and doubles than there are registers for. */
#include "steps.h"

#define FIVE_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define TYPES G_TYPE_DOUBLE, 20, FIVE_TIMES(G_TYPE_INT, G_TYPE_DOUBLE, G_TYPE_INT, G_TYPE_DOUBLE)
#define ARGUMENTS 0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 8.5, 9, 9.5
#define PAIR(n) int i##n, double d##n
#define PARAMETERS \
  PAIR(0), PAIR(1), PAIR(2), PAIR(3), PAIR(4), PAIR(5), PAIR(6), PAIR(7), PAIR(8), PAIR(9)

static double show(G_GNUC_UNUSED GObject* object, PARAMETERS) {
  printf("%d %d %d %d %d %d %d %d %d %d\n", i0, i1, i2, i3, i4, i5, i6, i7, i8, i9);
  printf("%g %g %g %g %g %g %g %g %g %g\n", d0, d1, d2, d3, d4, d5, d6, d7, d8, d9);
  return i9 + d9;
}

static double chain(GObject* object) {
  double result = 0;
  g_signal_chain_from_overridden_handler(object, ARGUMENTS, &result);
  return -result;
}

static void emit_by_id(GObject* object, guint id) {
  double result = 0;
  g_signal_emit(object, id, 0, ARGUMENTS, &result);
  printf("result %g\n", result);
}

void step_variadics(void) {
  g_autoptr(GObject) bell = bell_new();
  const GType type = G_OBJECT_TYPE(bell);

  const guint id = g_signal_new("wide", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, TYPES);
  g_signal_connect(bell, "wide", G_CALLBACK(show), NULL);
  emit_by_id(bell, id);

  g_signal_new_class_handler("chained", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, G_CALLBACK(show), NULL,
                             NULL, NULL, TYPES);
  g_signal_override_class_handler("chained", type, G_CALLBACK(chain));
  double result = 0;
  g_signal_emit_by_name(bell, "chained", ARGUMENTS, &result);
  printf("result %g\n", result);
}

/* Sets up behind libgsignal's back, so that the emission is the first call that it sees. */
void step_variadic_first_call(void) {
  __typeof__(g_signal_new_class_handler)* add = host_function("g_signal_new_class_handler");
  g_autoptr(GObject) object = g_object_new(G_TYPE_OBJECT, NULL);
  emit_by_id(object, add("wide", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, G_CALLBACK(show), NULL, NULL,
                         NULL, TYPES));
}
