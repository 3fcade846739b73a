// The groups of rows that use nothing but GLib's public API.
#pragma once

#include <string>

#include "tests/bench/rows/workload.hpp"

namespace bench {

void add_emission_rows();
void add_connection_rows();
void add_thread_rows();
void add_memory_rows();

// Adds the row, and as "threaded.NAME" the same work beside a thread that has used signals too.
void add_row_and_threaded_twin(const std::string& name, const Workload& workload);

}  // namespace bench
