// What handlers keep alive: reference-cycle, and the kinds of handler-growth that take the heap.

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "scene.h"

#define UNREF ((GClosureNotify)(GCallback)g_object_unref)

// It owns its child, which may be another Window, and only knows its parent.
typedef struct {
  GObject object;
  GObject* child;
  GObject* parent;
} Window;

static void window_dispose(GObject* window) {
  g_clear_object(&((Window*)window)->child);
  G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT))->dispose(window);
}

static void window_class_init(gpointer klass, gpointer data) {
  G_OBJECT_CLASS(klass)->dispose = window_dispose;
}

static Window* new_window(gpointer child) {
  static GType type;
  if (type == 0)
    type = g_type_register_static_simple(G_TYPE_OBJECT, "Window", sizeof(GObjectClass),
                                         window_class_init, sizeof(Window), NULL, 0);
  Window* window = g_object_new(type, NULL);
  window->child = child;
  if (G_TYPE_CHECK_INSTANCE_TYPE(child, type))
    ((Window*)child)->parent = &window->object;
  return window;
}

// What a program keeps to its end. Volatile, or an optimizer would drop it.
static gpointer volatile kept;

static void hold(gpointer emitter, gpointer object) {
  g_signal_connect_data(emitter, "notify", count_call, g_object_ref(object), UNREF, 0);  // holds
}

SCENE(child_holds_its_window) {
  for (int i = 0; i < 5; i++) {
    GObject* button = new_model();
    Window* window = new_window(new_window(button));
    if (faulty)
      hold(button, window);
    else
      g_signal_connect_object(button, "notify", count_call, window, 0);
    g_object_unref(window);
  }
}

SCENE(window_is_still_open) {
  GObject* button = new_model();
  Window* window = new_window(new_window(button));
  hold(button, window);
  static GWeakRef weak_reference;
  static gpointer weak_pointer;
  g_weak_ref_init(&weak_reference, button);
  weak_pointer = button;
  g_object_add_weak_pointer(button, &weak_pointer);
  // Either way nothing points to the window, as if it were a variable of main().
  if (faulty)
    g_object_unref(window);
}

SCENE(windows_hold_each_other) {
  Window* first = new_window(NULL);
  Window* second = new_window(NULL);
  hold(first, second);
  if (faulty)
    g_signal_connect_data(second, "notify", count_call, g_object_ref(first),  // holds-back
                          UNREF, 0);
  else
    kept = g_object_ref(first);
  g_object_unref(first);
  g_object_unref(second);
}

SCENE(cycle_is_long) {
  GObject* button = new_model();
  Window* window = new_window(button);
  for (int i = 0; i < 100000; i++)
    window = new_window(window);
  hold(button, window);
  if (faulty)
    g_object_unref(window);
}

typedef struct {
  char* title;
  GList* windows;
} Context;

static void release_context(gpointer data, GClosure* closure) {
  Context* context = data;
  g_list_free_full(context->windows, g_object_unref);
  g_free(context);
}

static void free_context(gpointer data, GClosure* closure) {
  g_free(((Context*)data)->title);
  g_free(data);
}

SCENE(struct_holds_the_window) {
  for (int i = 0; i < 3; i++) {
    Window* window = new_window(new_model());
    Context* context = g_new0(Context, 1);
    context->windows = g_list_append(NULL, faulty ? g_object_ref(window) : window);
    g_signal_connect_data(window->child, "changed", count_call, context,  // holds-in-a-struct
                          faulty ? release_context : free_context, 0);
    // The twin's pointer is borrowed, and the reference is one that the program has lost.
    if (faulty)
      g_object_unref(window);
  }
}

static void open_pages(GObject* settings, GPtrArray* shown, int count) {
  for (int i = 0; i < count; i++) {
    g_autoptr(GObject) page = &new_window(g_object_ref(settings))->object;
    hold(settings, page);
    g_signal_connect_data(settings, "changed", count_call, g_object_ref(page),  // holds-too
                          UNREF, 0);
    if (shown != NULL)
      g_ptr_array_add(shown, g_object_ref(page));
  }
}

SCENE(settings_hold_closed_pages) {
  GObject* settings = new_model();
  open_pages(settings, g_ptr_array_new(), 200);
  open_pages(settings, NULL, faulty ? 40 : 1);
}

SCENE(settings_are_freed_at_the_end) {
  g_autoptr(GObject) settings = new_model();
  g_autoptr(GPtrArray) shown = g_ptr_array_new_with_free_func(g_object_unref);
  for (int i = 0; i < 50; i++) {
    g_autoptr(GObject) page = new_object();
    hold(settings, page);
    if (!faulty)
      g_ptr_array_add(shown, g_object_ref(page));
  }
}

SCENE(helpers_end_with_their_emitter) {
  for (int round = 0; round < 2; round++) {
    g_autoptr(GObject) dialog = new_model();
    for (int i = 0; i < 50 && round == 0; i++) {
      g_autoptr(GObject) helper = new_object();
      hold(dialog, helper);
    }
    g_signal_connect(dialog, "changed", count_call, NULL);
  }
}

SCENE(handlers_own_their_helpers) {
  GObject* settings = new_model();
  for (int i = 0; i < 10; i++) {
    Window* helper = new_window(NULL);
    helper->parent = settings;
    g_signal_connect_data(settings, "changed", count_call, helper, UNREF, 0);
    g_autoptr(GObject) other = new_object();
    hold(new_model(), other);
  }
}

static void connect_context(GObject* model, gpointer row) {
  Context* context = g_new0(Context, 1);
  context->windows = g_list_append(NULL, row);
  g_signal_connect_data(model, "changed", count_call, context, free_context, 0);  // piles-up
}

SCENE(closures_pile_up) {
  GObject* model = new_model();
  GPtrArray* rows = kept = g_ptr_array_new();
  for (int i = 0; i < 150; i++) {
    g_ptr_array_add(rows, new_object());
    connect_context(model, rows->pdata[faulty ? 0 : i]);
  }
}

static gpointer leak_on_a_thread(gpointer faulty) {
  for (int i = 0; i < 10; i++)
    child_holds_its_window(GPOINTER_TO_INT(faulty));
  return NULL;
}

SCENE(thread_leaks) {
  g_thread_join(g_thread_new("worker", leak_on_a_thread, GINT_TO_POINTER(faulty)));
}

static void say_so(void) { puts("the program has noticed"); }

static void on_child(int number) { _exit(3); }

// Random words, things that look like objects and like malloc's chunks, and memory that faults.
SCENE(heap_is_hostile) {
  child_holds_its_window(faulty);
  const gsize page = (gsize)getpagesize();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  gsize* blocks[2000];
  for (gsize i = 0; i < G_N_ELEMENTS(blocks); i++) {
    blocks[i] = g_new(gsize, 3);
    const gsize choices[] = {(gsize)g_type_class_ref(G_TYPE_OBJECT), 1, G_MAXSIZE,
                             (gsize)blocks[i / 2] + g_rand_int(random) % 32};
    for (gsize word = 0; word < 3; word++)
      blocks[i][word] = choices[g_rand_int(random) % G_N_ELEMENTS(choices)];
    g_signal_connect_data(new_model(), "changed", count_call, blocks[i], free_context, 0);
  }
  gsize* pages = mmap(NULL, (gsize)1 << 33, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages != MAP_FAILED) {
    pages[1] = 4 * page + 2;
    mprotect((char*)pages + 8 * page, page, PROT_NONE);
  }
  pthread_atfork(say_so, say_so, say_so);
  signal(SIGCHLD, on_child);
}

SCENE(heap_is_damaged) {
  child_holds_its_window(TRUE);
  gsize* volatile block = g_malloc(200);
  kept = block;
  if (faulty)
    block[-1] = G_MAXSIZE;
}

// The blocks are too large for a thread's cache, so that each call splits or joins chunks.
static gpointer allocate_for_ever(gpointer unused) {
  gpointer blocks[61] = {0};
  for (gsize i = 0;; i++) {
    gpointer* block = &blocks[i * i % G_N_ELEMENTS(blocks)];
    g_free(*block);
    *block = g_malloc(2000 + i * 16 % 9000);
  }
  return NULL;
}

SCENE(threads_allocate_at_exit) {
  kept = new_model();
  g_signal_connect_data(kept, "changed", count_call, new_object(), UNREF, 0);
  g_thread_unref(g_thread_new("allocator", allocate_for_ever, NULL));
  g_usleep(5000);
}

// It is for measuring, and no test plays it.
SCENE(million_windows_leak) {
  const char* count = g_getenv("WINDOWS");
  for (gint64 i = count != NULL ? g_ascii_strtoll(count, NULL, 10) : 1000000; i > 0; i--) {
    Window* window = new_window(new_model());
    hold(window->child, window);
    if (faulty)
      g_object_unref(window);
  }
}
