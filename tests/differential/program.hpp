// A random signal program, as plain data that can be generated, shrunk and sent to a worker.
//
// A step names an action and carries the choices that the action will make. The action resolves
// them against whatever exists when it runs, so every list of steps is a valid program, and the
// shrinker needs to know nothing about signals.
//
// Invariant: a choice of zero selects the plainest alternative.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace differential {

// Script 0 is the main program. Callbacks run the others.
inline constexpr unsigned kScriptCount = 7;
inline constexpr std::size_t kMaxSteps = 128;

struct Step {
  std::uint8_t script = 0;
  std::uint8_t action = 0;  // An index into actions().
  std::array<std::uint8_t, 46> choices{};

  bool operator==(const Step&) const = default;
};

using Program = std::vector<Step>;

// Deals out a step's choices in order.
class Dice {
 public:
  explicit Dice(const Step& step) : step_(step) {}

  unsigned roll() {
    const std::size_t lap = next_ / step_.choices.size();
    return (step_.choices[next_++ % step_.choices.size()] * (1 + 58 * lap)) % 256;
  }
  unsigned below(std::size_t limit) { return roll() % limit; }
  bool chance(unsigned percent) { return (255 - roll()) * 100 < percent * 256; }

  template <typename Range>
  auto& among(Range& range) {
    return range[below(std::size(range))];
  }

 private:
  const Step& step_;
  std::size_t next_ = 0;
};

Program generate(std::uint64_t seed);

// A program as one word for the command line, and back.
std::string encode(const Program& program);
std::optional<Program> decode(const std::string& word);

}  // namespace differential
