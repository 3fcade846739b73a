/* An observer module that only prints what it is told at start-up. */
#include <glib-object.h>
#include <stdio.h>

void* gsignal_observer_create(void) {
  printf("created; signal 1 is %s\n", g_signal_name(1));
  return NULL;
}

void gsignal_observer_not_attached(const char* reason) { printf("not attached: %s\n", reason); }
