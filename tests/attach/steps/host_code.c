/* Compares libgobject's code in memory with its file. */
#include <string.h>

#include "steps.h"

void step_host_code(void) {
  g_autofree char* maps = NULL;
  g_assert_true(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(maps, "\n", -1);
  gboolean changed = FALSE;
  gboolean writable = FALSE;
  int mappings = 0;

  for (char** line = lines; *line != NULL; line++) {
    char* begin = NULL;
    char* end = NULL;
    char access[5];
    gsize offset = 0;
    if (strstr(*line, "/libgobject-2.0.so") == NULL ||
        sscanf(*line, "%p-%p %4s %zx", (void**)&begin, (void**)&end, access, &offset) != 4 ||
        access[2] != 'x')
      continue;
    g_autofree char* file = NULL;
    g_assert_true(g_file_get_contents(strchr(*line, '/'), &file, NULL, NULL));
    changed |= memcmp(begin, file + offset, end - begin) != 0;
    writable |= access[1] == 'w';
    mappings++;
  }
  g_assert_cmpint(mappings, >, 0);
  printf("code: %s, %s\n", changed ? "changed" : "original", writable ? "writable" : "read-only");
}
