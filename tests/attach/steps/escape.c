/* Leaves a handler by longjmp(), and goes on using signals. */
#include <pthread.h>
#include <setjmp.h>

#include "steps.h"

/* Anything that still points into the abandoned frames now finds rubbish there. */
G_GNUC_NO_INLINE static void overwrite_dead_stack(void) {
  volatile guchar frames[32 * 1024];
  for (gsize i = 0; i < sizeof frames; i++)
    frames[i] = 0xa5;
}

static void* ring(void* bell) {
  g_signal_emit_by_name(bell, "ring");
  return NULL;
}

void escape_from_handler(GCallback escape, void (*ring_and_catch)(GObject*), gboolean nested) {
  GObject* bell = bell_new();
  int before = 0;
  int after = 0;
  connect_counter(bell, "ring", &before);
  const gulong escaping = g_signal_connect(bell, "ring", escape, NULL);
  connect_counter(bell, "ring", &after);

  g_autoptr(GObject) outer = bell_new();
  g_signal_connect_swapped(outer, "ring", G_CALLBACK(ring_and_catch), bell);
  connect_counter(outer, "ring", &after);
  for (int i = 0; i < 100; i++) {
    if (nested)
      ring(outer);
    else
      ring_and_catch(bell);
    overwrite_dead_stack();
  }
  printf("escaped: %d before, %d after\n", before, after);

  g_signal_handler_disconnect(bell, escaping);
  ring(bell);
  pthread_t thread;
  pthread_create(&thread, NULL, ring, bell);
  pthread_join(thread, NULL);
  g_object_run_dispose(bell);
  ring(bell);
  printf("in the end: %d before, %d after\n", before, after);
}

static jmp_buf landing;

static void jump(void) { longjmp(landing, 1); }

static void ring_and_land(GObject* bell) {
  if (setjmp(landing) == 0)
    ring(bell);
}

void step_longjmp(void) { escape_from_handler(jump, ring_and_land, FALSE); }
void step_longjmp_to_outer_handler(void) { escape_from_handler(jump, ring_and_land, TRUE); }
