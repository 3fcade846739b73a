/* Runs the steps that its arguments name. It needs GLib only through their library. */
#include "steps.h"

int main(G_GNUC_UNUSED int argc, char** argv) {
  run_steps(argv + 1);
  return 0;
}
