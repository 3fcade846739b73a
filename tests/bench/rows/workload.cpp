#include "tests/bench/rows/workload.hpp"

#include <glib.h>

#include <cstdlib>
#include <utility>

#include "tests/bench/rows/bystander.hpp"

namespace bench {

benchmark::internal::Benchmark* add_row(const std::string& name, const Workload& workload) {
  return benchmark::RegisterBenchmark(name.c_str(), workload);
}

void expect_calls(std::int64_t expected) {
  const std::int64_t made = std::exchange(calls, 0);
  if (made == expected)
    return;
  g_printerr("expected %" G_GINT64_FORMAT " handler calls, but counted %" G_GINT64_FORMAT "\n",
             expected, made);
  std::_Exit(EXIT_FAILURE);
}

int run_rows(int argc, char** argv) {
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv))
    return EXIT_FAILURE;
  benchmark::AddCustomContext(
      "glib", std::to_string(glib_major_version) + "." + std::to_string(glib_minor_version));
  const Bystander bystander;
  return benchmark::RunSpecifiedBenchmarks() > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace bench
