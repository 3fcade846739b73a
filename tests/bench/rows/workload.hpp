// Registers a row, times its work and checks how many handler calls that work made.
//
// Invariants:
//  - Every handler adds one to `calls`, so a row that skips or repeats a call cannot report a time.
//  - The name of a row has no '/': Google Benchmark appends its own words after one.
//  - Every row runs beside another thread that has used signals. Real GLib programs have one, and
//    both the C library and an engine may take short cuts in a process that has none.
#pragma once

#include <benchmark/benchmark.h>

#include <cstdint>
#include <functional>
#include <string>

#include "tests/bench/rows/calls.hpp"

namespace bench {

using Workload = std::function<void(benchmark::State&)>;

benchmark::internal::Benchmark* add_row(const std::string& name, const Workload& workload);

// Exits with a message unless this thread made `expected` calls since the last check.
void expect_calls(std::int64_t expected);

// Times `work`, which must make `calls_each` handler calls each time.
template <class Work>
void repeat(benchmark::State& state, int calls_each, Work work) {
  for ([[maybe_unused]] const auto iteration : state)
    work();
  expect_calls(state.iterations() * calls_each);
}

// Runs the rows that the command line selects, and returns the exit status.
int run_rows(int argc, char** argv);

}  // namespace bench
