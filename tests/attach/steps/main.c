/* Runs the steps that its arguments name. */
#include "steps.h"

/* Without -fPIE, an address taken here becomes the function's address in the whole process. */
static volatile GCallback taken;

int main(G_GNUC_UNUSED int argc, char** argv) {
  taken = G_CALLBACK(g_signal_emit);
  taken = G_CALLBACK(g_signal_handlers_destroy);
  taken = G_CALLBACK(g_cclosure_marshal_VOID__PARAMv);
  taken = G_CALLBACK(g_type_name);
  run_steps(argv + 1);
  return 0;
}
