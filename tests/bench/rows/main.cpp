// The benchmark that scripts/bench runs on stock GLib and with libgsignal preloaded.

#include "tests/bench/rows/rows.hpp"

int main(int argc, char** argv) {
  bench::add_memory_rows();  // First, while there is no freed memory to use again.
  bench::add_emission_rows();
  bench::add_connection_rows();
  bench::add_thread_rows();
  return bench::run_rows(argc, argv);
}
