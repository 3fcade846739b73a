// A failure of the command itself, as against one of the program that it runs.
#pragma once

#include <fmt/core.h>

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

template <typename... Values>
[[noreturn]] void fail(fmt::format_string<Values...> message, Values&&... values) {
  throw Error{fmt::format(message, std::forward<Values>(values)...)};
}

// Ends the message with what errno says.
template <typename... Values>
[[noreturn]] void fail_with_errno(fmt::format_string<Values...> message, Values&&... values) {
  const char* reason = std::strerror(errno);
  fail("{}: {}", fmt::format(message, std::forward<Values>(values)...), reason);
}

}  // namespace gsig::tool
