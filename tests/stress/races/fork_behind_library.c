// A library's fork handlers, which run between the engine's, take its mutex and emit. Another
// thread emits while it holds that mutex.
#include "race.h"

static pthread_mutex_t library = PTHREAD_MUTEX_INITIALIZER;
static GObject* object;
static guint ping;
static int calls;
static atomic_bool is_over;

static void count(void) { ++calls; }

static void emit_once(void) {
  calls = 0;
  g_signal_emit(object, ping, 0);
  g_assert_cmpint(calls, ==, 1);
}

static void lock_and_emit(void) {
  pthread_mutex_lock(&library);
  emit_once();
}

static void emit_and_unlock(void) {
  emit_once();
  pthread_mutex_unlock(&library);
}

static void guard_library(void) { pthread_atfork(lock_and_emit, emit_and_unlock, emit_and_unlock); }
RUN_FIRST(guard_library);

static void* keep_emitting(G_GNUC_UNUSED void* unused) {
  for (; !is_over; g_usleep(200)) {
    lock_and_emit();
    g_usleep(200);
    emit_and_unlock();
  }
  return NULL;
}

int main(void) {
  alarm(kPatienceSeconds);
  object = new_object();
  ping = new_signal("ping");
  g_signal_connect(object, "ping", count, NULL);
  const pthread_t emitter = start_thread(keep_emitting, NULL);
  for (int i = 0; i < 30; ++i) {
    g_usleep(1000 + 70 * i);
    fork_and_wait();
  }
  is_over = TRUE;
  pthread_join(emitter, NULL);
  puts("every fork returned");
}
