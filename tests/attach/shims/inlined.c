/* Preloaded, makes libgobject behave as if its compiler had inlined signal functions in one place.
 * $INLINED is a function below and those signal functions, as "g_binding_unbind
 * g_signal_handler_disconnect". While the first runs, the others have their original code. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <glib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { JUMP_ROOM = 24, MOST_INLINED = 3 };

/* Each of the places takes at most five words, and returns at most one. */
typedef void* Word;
typedef Word (*Place)(Word, Word, Word, Word, Word);

static void write_code(char* entry, const char* code) {
  char* page = entry - (guintptr)entry % getpagesize();
  g_assert_no_errno(mprotect(page, entry + JUMP_ROOM - page, PROT_READ | PROT_WRITE | PROT_EXEC));
  memcpy(entry, code, JUMP_ROOM);
  __builtin___clear_cache(entry, entry + JUMP_ROOM);
}

static void read_original(const char* entry, char* code) {
  Dl_info host;
  g_assert_true(dladdr(entry, &host));
  const int file = open(host.dli_fname, O_RDONLY);
  g_assert_cmpint(pread(file, code, JUMP_ROOM, entry - (char*)host.dli_fbase), ==, JUMP_ROOM);
  close(file);
}

static Word call(const char* name, Word a, Word b, Word c, Word d, Word e) {
  const Place place = dlsym(RTLD_NEXT, name);
  g_auto(GStrv) words = g_strsplit(g_getenv("INLINED"), " ", MOST_INLINED + 1);
  const guint count = g_str_equal(words[0], name) ? g_strv_length(words) - 1 : 0;
  char* entries[MOST_INLINED];
  char jumps[MOST_INLINED][JUMP_ROOM];

  for (guint i = 0; i < count; i++) {
    char original[JUMP_ROOM];
    entries[i] = dlsym(dlopen("libgobject-2.0.so.0", RTLD_NOW | RTLD_NOLOAD), words[i + 1]);
    memcpy(jumps[i], entries[i], JUMP_ROOM);
    read_original(entries[i], original);
    write_code(entries[i], original);
  }
  Word result = place(a, b, c, d, e);
  for (guint i = 0; i < count; i++)
    write_code(entries[i], jumps[i]);
  return result;
}

#define PLACE(name) \
  Word name(Word a, Word b, Word c, Word d, Word e) { return call(#name, a, b, c, d, e); }

PLACE(g_binding_unbind)
PLACE(g_object_bind_property)
PLACE(g_object_connect)
PLACE(g_object_disconnect)
PLACE(g_object_thaw_notify)
PLACE(g_object_unref)
PLACE(g_signal_group_block)
PLACE(g_signal_group_connect_object)
PLACE(g_signal_group_new)
PLACE(g_signal_group_set_target)
PLACE(g_signal_group_unblock)
