// The environment variables that libgsignal reads. A set-user-ID program sees none of them.
#pragma once

namespace gsig {

enum class Mode { automatic, require, off };

struct Options {
  Mode mode = Mode::automatic;
  bool verbose = false;
  const char* observer = nullptr;  // The path of a module; the gsignal command sets it.
};

// A value that is not understood leaves the default.
[[nodiscard]] Options read_options();
// Says so on standard error, for each such value.
void report_wrong_options();

}  // namespace gsig
