// The environment variables that libgsignal reads. A set-user-ID program sees none of them.
#pragma once

namespace gsig {

enum class Mode { automatic, require, off };

struct Options {
  Mode mode = Mode::automatic;
  bool verbose = false;
  const char* observer = nullptr;   // The path of a module; the gsignal command sets it.
  const char* complaint = nullptr;  // About a value that was not understood, and so not used.
};

[[nodiscard]] Options read_options();

}  // namespace gsig
