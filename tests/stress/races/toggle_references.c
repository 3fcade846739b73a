// One thread emits, and so references an object that it only borrows. Meanwhile the owner trades
// its reference for a toggle reference, as a binding does when it wraps an object. Once the emitter
// rests the count is 1, so the object must have toggled down once more than up.
#include <sched.h>

#include "race.h"

typedef enum { kInstance, kArgument, kReceiver, kRoles } Role;

typedef struct {
  GObject* instance;
  GObject* argument;
  atomic_bool should_emit;
  atomic_bool is_resting;
  atomic_bool is_over;
  atomic_int downs_less_ups;
} Race;

static guint passed;

static void on_toggle(gpointer race, G_GNUC_UNUSED GObject* object, gboolean is_last) {
  ((Race*)race)->downs_less_ups += is_last ? 1 : -1;
}

static void* emit_when_told(void* data) {
  Race* race = data;
  for (; !race->is_over; sched_yield()) {
    if (!race->should_emit)
      continue;
    race->is_resting = FALSE;
    while (race->should_emit)
      g_signal_emit(race->instance, passed, 0, race->argument);
    race->is_resting = TRUE;
  }
  return NULL;
}

static void tell(Race* race, gboolean should_emit) {
  race->should_emit = should_emit;
  while (race->is_resting == should_emit)
    sched_yield();
}

static int count_losses(Race* race, GObject* object) {
  const pthread_t emitter = start_thread(emit_when_told, race);
  const gint64 end = g_get_monotonic_time() + 150 * G_TIME_SPAN_MILLISECOND;
  int losses = 0;
  for (int round = 0; g_get_monotonic_time() < end; ++round) {
    race->downs_less_ups = 0;
    tell(race, TRUE);
    for (volatile int delay = round % 128; delay > 0; --delay) {
    }
    g_object_add_toggle_ref(object, on_toggle, race);
    g_object_unref(object);
    tell(race, FALSE);
    losses += race->downs_less_ups != 1;
    g_object_ref(object);
    g_object_remove_toggle_ref(object, on_toggle, race);
  }
  race->is_over = TRUE;
  pthread_join(emitter, NULL);
  return losses;
}

int main(void) {
  alarm(kPatienceSeconds);
  passed = g_signal_new("passed", G_TYPE_OBJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                        G_TYPE_NONE, 1, G_TYPE_OBJECT);
  static const char* const names[kRoles] = {"instance", "argument", "receiver"};
  int all_losses = 0;
  for (Role role = 0; role < kRoles; ++role) {
    // One handler makes a single emission, and two a full one.
    for (int handlers = 1; handlers <= 2; ++handlers) {
      GObject* objects[kRoles] = {new_object(), new_object(), new_object()};
      for (int i = 0; i < handlers; ++i)
        g_signal_connect_object(objects[kInstance], "passed", do_nothing,
                                role == kReceiver ? objects[kReceiver] : NULL, 0);
      Race race = {
          .instance = objects[kInstance], .argument = objects[kArgument], .is_resting = TRUE};
      const int losses = count_losses(&race, objects[role]);
      printf("%s, %d handlers: %d rounds lost a notification\n", names[role], handlers, losses);
      all_losses += losses;
      for (Role each = 0; each < kRoles; ++each)
        g_object_unref(objects[each]);
    }
  }
  return all_losses != 0;
}
