#include "host/class_lock.hpp"

#include <glib-object.h>
#include <pthread.h>

namespace gsig::host {
namespace {

struct PendingCall {
  void (*function)(void* data);
  void* data;
};

// A class is initialized by whichever thread gets the lock first.
constinit thread_local PendingCall pending_call{};
constinit pthread_once_t registration = PTHREAD_ONCE_INIT;
constinit GType lock_type = G_TYPE_INVALID;

// GType lends its lock to nothing but a class_init. The parent is not GObject, whose own class_init
// would use signals first.
void register_lock_type() {
  lock_type = g_type_register_static_simple(
      G_TYPE_PARAM, "GsigClassLock", sizeof(GParamSpecClass),
      [](gpointer, gpointer) { pending_call.function(pending_call.data); }, sizeof(GParamSpec),
      nullptr, G_TYPE_FLAG_ABSTRACT);
}

}  // namespace

void once_under_class_lock(void (*function)(void* data), void* data) {
  pthread_once(&registration, register_lock_type);
  pending_call = {function, data};
  g_type_class_ref(lock_type);
}

}  // namespace gsig::host
