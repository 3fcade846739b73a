// Lets ThreadSanitizer work beside a GLib that is not instrumented. Every GTest program of a
// ThreadSanitizer build has this file.
//
// The sanitizer cannot see GLib's locks and atomics. It is told of one order alone, which GLib
// promises: each use of an object or a closure comes before its finalization. Telling it of GLib's
// global locks too would order our threads by accident, and hide races.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <glib-object.h>
#include <sanitizer/tsan_interface.h>
#include <string.h>

static void (*real_object_unref)(gpointer);
static void (*real_object_finalize)(GObject*);
static void (*real_closure_unref)(GClosure*);
static void (*real_closure_invalidate)(GClosure*);

// GLib's own calls of the C library, such as strlen() on a table that it has locked, would all look
// like races. This does not cover our code when GLib calls it back.
//
// g_type_add_interface_static() and the functions of a signal group unlock in a tail call, which
// seems to come from their caller.
const char* __tsan_default_suppressions(void) {
  return "called_from_lib:libglib-2.0.so\n"
         "called_from_lib:libgobject-2.0.so\n"
         "mutex:gsig::test::implement\n"
         "mutex:gsig::host::SelfTest\n";
}

void g_object_unref(gpointer object) {
  if (object != NULL)
    __tsan_release(&((GObject*)object)->ref_count);
  real_object_unref(object);
}

static void finalize_object(GObject* object) {
  __tsan_acquire(&object->ref_count);
  real_object_finalize(object);
}

// A closure's finalization cannot be hooked, so all but the last reference are dropped here.
void g_closure_unref(GClosure* closure) {
  guint* word = (guint*)closure;
  guint seen = __atomic_load_n(word, __ATOMIC_ACQUIRE);
  for (;;) {
    GClosure copy;
    memcpy(&copy, &seen, sizeof seen);
    if (copy.ref_count <= 1)
      break;
    --copy.ref_count;
    guint wanted;
    memcpy(&wanted, &copy, sizeof wanted);
    if (__atomic_compare_exchange_n(word, &seen, wanted, FALSE, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
      return;
  }
  real_closure_unref(closure);
}

// GLib references a valid closure while it invalidates it, and drops that reference out of sight.
// It is the last if a call on another thread ends meanwhile, so one that is seen has to outlast it.
void g_closure_invalidate(GClosure* closure) {
  const guint seen = __atomic_load_n((guint*)closure, __ATOMIC_RELAXED);
  GClosure copy;
  memcpy(&copy, &seen, sizeof seen);
  if (copy.is_invalid)
    return;
  real_closure_invalidate(g_closure_ref(closure));
  g_closure_unref(closure);
}

// Before any constructor, since libgsignal's uses objects and closures.
static void find_real_functions(void) {
  real_object_unref = (void (*)(gpointer))dlsym(RTLD_NEXT, "g_object_unref");
  real_closure_unref = (void (*)(GClosure*))dlsym(RTLD_NEXT, "g_closure_unref");
  real_closure_invalidate = (void (*)(GClosure*))dlsym(RTLD_NEXT, "g_closure_invalidate");
}
__attribute__((section(".preinit_array"),
               used)) static void (*const first)(void) = find_real_functions;

__attribute__((constructor)) static void hook_finalization(void) {
  GObjectClass* base = g_type_class_ref(G_TYPE_OBJECT);
  real_object_finalize = base->finalize;
  base->finalize = finalize_object;
}
