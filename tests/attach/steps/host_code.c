/* Compares libgobject's code in memory with its file, and changes it as a debugger would. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "steps.h"

void step_host_code(void) {
  g_autofree char* maps = NULL;
  g_assert_true(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(maps, "\n", -1);
  const char* entry = host_function("g_signal_emit");
  gboolean changed = FALSE;
  gboolean writable = FALSE;
  gboolean has_entry = FALSE;

  for (char** line = lines; *line != NULL; line++) {
    char* begin = NULL;
    char* end = NULL;
    char access[5];
    gsize offset = 0;
    if (sscanf(*line, "%p-%p %4s %zx", (void**)&begin, (void**)&end, access, &offset) != 4 ||
        access[2] != 'x')
      continue;
    const gboolean holds_entry = begin <= entry && entry < end;
    has_entry |= holds_entry;
    if (strstr(*line, "/libgobject-2.0.so") != NULL) {
      g_autofree char* file = NULL;
      g_assert_true(g_file_get_contents(strchr(*line, '/'), &file, NULL, NULL));
      changed |= memcmp(begin, file + offset, end - begin) != 0;
    } else if (holds_entry) {
      changed = TRUE; /* The page is no longer the file's. */
    } else {
      continue;
    }
    writable |= access[1] == 'w';
  }
  g_assert_true(has_entry);
  printf("code: %s, %s\n", changed ? "changed" : "original", writable ? "writable" : "read-only");
}

/* In a function that no step calls. */
void step_change_entry(void) {
  char* byte = (char*)host_function("g_signal_chain_from_overridden") + 1;
  char* page = byte - (guintptr)byte % getpagesize();
  g_assert_no_errno(mprotect(page, 1, PROT_READ | PROT_WRITE | PROT_EXEC));
  *byte = (char)~*byte;
}
