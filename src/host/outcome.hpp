// The result of one step of attaching: success, or the reason for refusing, in words for the user.
#pragma once

#include <array>
#include <cstdarg>
#include <cstdio>

namespace gsig::host {

class [[nodiscard]] Outcome {
 public:
  static Outcome success() { return {}; }

  [[gnu::format(printf, 1, 2)]] static Outcome refusal(const char* format, ...) {
    Outcome outcome;
    va_list arguments;
    va_start(arguments, format);
    std::vsnprintf(outcome.reason_.data(), outcome.reason_.size(), format, arguments);
    va_end(arguments);
    return outcome;
  }

  explicit operator bool() const { return reason_[0] == '\0'; }
  [[nodiscard]] const char* reason() const { return reason_.data(); }

 private:
  Outcome() = default;

  std::array<char, 256> reason_{};
};

}  // namespace gsig::host
