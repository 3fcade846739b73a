// The command line.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "observe/records.hpp"

namespace gsig::tool {

// An empty path means that the file was not asked for.
struct Options {
  record::Mode mode = record::Mode::run;
  std::vector<std::string> program;
  bool wait_for_children = false;
  std::string output;
  std::string json;

  std::vector<std::string> suppressions;
  std::string generated_suppressions;
  std::vector<std::string> main_thread_types;
  int error_exitcode = 0;
  bool abort = false;
  std::uint32_t max_depth = 0;

  std::string trace;
  std::uint64_t trace_limit = std::uint64_t{100} << 20;
  std::string graph;
  std::size_t top = 20;  // 0 is no limit.

  double every = 0;
};

// Nothing if it has printed the help or the version instead. Throws Error for wrong usage.
[[nodiscard]] std::optional<Options> parse_options(std::span<char*> arguments);

}  // namespace gsig::tool
