// A failure of the command itself, as against one of the program that it runs.
#pragma once

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>

namespace gsig::tool {

// The statuses of env(1) and timeout(1), which programs seldom use for themselves.
inline constexpr int kOwnFailure = 125;
inline constexpr int kCannotExecute = 126;
inline constexpr int kNotFound = 127;

struct Error : std::runtime_error {
  explicit Error(const std::string& message, int exit_status = kOwnFailure)
      : std::runtime_error{message}, status{exit_status} {}

  int status;
};

[[nodiscard]] inline std::string with_reason(const std::string& message, int number = errno) {
  return message + ": " + std::strerror(number);
}

}  // namespace gsig::tool
