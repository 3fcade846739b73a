// An allocator is made safe for fork() in the usual way, by a handler that holds its mutex. Such a
// handler can run before the engine's, while a thread inside the engine waits for memory, or after.
#include <stddef.h>

#include "race.h"

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's names for its own allocator
void* __libc_malloc(size_t size);
void* __libc_realloc(void* memory, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
// NOLINTEND(bugprone-reserved-identifier)

// Each stands for an allocator: the first has its handlers before the engine's, the second after.
static pthread_mutex_t early = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t late = PTHREAD_MUTEX_INITIALIZER;

static void lock_early(void) { pthread_mutex_lock(&early); }
static void unlock_early(void) { pthread_mutex_unlock(&early); }
static void lock_late(void) { pthread_mutex_lock(&late); }
static void unlock_late(void) { pthread_mutex_unlock(&late); }

static void guard_early(void) { pthread_atfork(lock_early, unlock_early, unlock_early); }
RUN_FIRST(guard_early);

static void pass_allocators(void) {
  lock_early();
  unlock_early();
  lock_late();
  unlock_late();
}

void* malloc(size_t size) {
  pass_allocators();
  return __libc_malloc(size);
}

void* realloc(void* ptr, size_t size) {
  pass_allocators();
  return __libc_realloc(ptr, size);
}

int posix_memalign(void** memptr, size_t alignment, size_t size) {
  pass_allocators();
  *memptr = __libc_memalign(alignment, size);
  return 0;
}

static atomic_bool is_over;

static void* keep_connecting(G_GNUC_UNUSED void* unused) {
  while (!is_over) {
    GObject* object = new_object();
    for (int i = 0; i < 8; ++i)
      g_signal_connect(object, "ping", do_nothing, NULL);
    g_object_unref(object);
  }
  return NULL;
}

static void* fork_often(G_GNUC_UNUSED void* unused) {
  for (int i = 0; i < 30; ++i)
    fork_and_wait();
  return NULL;
}

int main(void) {
  alarm(kPatienceSeconds);
  pthread_atfork(lock_late, unlock_late, unlock_late);
  new_signal("ping");
  // The engine has nothing for a thread that never used a signal, and must not make it in a fork.
  pthread_join(start_thread(fork_often, NULL), NULL);

  const pthread_t connector = start_thread(keep_connecting, NULL);
  const pthread_t second_forker = start_thread(fork_often, NULL);
  fork_often(NULL);
  pthread_join(second_forker, NULL);
  is_over = TRUE;
  pthread_join(connector, NULL);
  puts("every fork returned");
}
