#include "program.hpp"

#include <glib.h>

#include <algorithm>
#include <cstring>

#include "actions.hpp"

namespace differential {
namespace {

// SplitMix64, so that a seed means the same program with every C++ library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  unsigned below(unsigned limit) {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return (((bits ^ (bits >> 31)) >> 32) * limit) >> 32;
  }
  unsigned between(unsigned least, unsigned most) { return least + below(most - least + 1); }

 private:
  std::uint64_t state_;
};

class Generator {
 public:
  // Each program leaves some actions out and favours others. That reaches states which an even mix
  // would undo before they built up.
  explicit Generator(std::uint64_t seed) : random_(seed) {
    for (const Action& action : actions()) {
      const unsigned favour = std::array{0U, 0U, 1U, 1U, 1U, 3U}[random_.below(6)];
      favour_.push_back(action.is(Action::essential) ? std::max(favour, 1U) : favour);
    }
  }

  Program generate() {
    repeat(define_interface, 0, 2);
    repeat(define_class, 1, 4);
    repeat(define_signal, 1, 3);
    repeat(set_slot, 0, 2);
    repeat(create_instance, 1, 3);
    mix(0, random_.between(8, 48), &Action::weight_in_main);
    for (unsigned script = 1; script < kScriptCount; ++script) {
      mix(script, random_.between(1, 5), &Action::weight_in_callback);
    }
    return program_;
  }

 private:
  void add(unsigned script, std::size_t action) {
    Step& step = program_.emplace_back();
    step.script = script;
    step.action = action;
    for (std::uint8_t& choice : step.choices) {
      choice = random_.below(256);
    }
  }

  void repeat(void (*run)(Dice&), unsigned least, unsigned most) {
    std::size_t action = 0;
    while (actions()[action].run != run) {
      ++action;
    }
    for (unsigned count = random_.between(least, most); count > 0; --count) {
      add(0, action);
    }
  }

  void mix(unsigned script, unsigned count, unsigned Action::*weight) {
    std::vector<unsigned> running_total;
    unsigned total = 0;
    for (std::size_t action = 0; action < actions().size(); ++action) {
      running_total.push_back(total += actions()[action].*weight * favour_[action]);
    }
    for (; count > 0; --count) {
      add(script,
          std::upper_bound(running_total.begin(), running_total.end(), random_.below(total)) -
              running_total.begin());
    }
  }

  Random random_;
  std::vector<unsigned> favour_;
  Program program_;
};

}  // namespace

Program generate(std::uint64_t seed) { return Generator(seed).generate(); }

// Steps are in base 64 with a dot after each, less the zeros at their ends.
std::string encode(const Program& program) {
  std::string word;
  for (const Step& step : program) {
    const auto* bytes = reinterpret_cast<const guchar*>(&step);
    std::size_t size = sizeof step;
    while (size > 1 && bytes[size - 1] == 0) {
      --size;
    }
    g_autofree char* text = g_base64_encode(bytes, size);
    word.append(text).append(".");
  }
  return word;
}

std::optional<Program> decode(const std::string& word) {
  Program program;
  for (std::size_t start = 0; start < word.size();) {
    const std::size_t end = std::min(word.find('.', start), word.size());
    gsize size = 0;
    g_autofree guchar* bytes = g_base64_decode(word.substr(start, end - start).c_str(), &size);
    if (size == 0 || size > sizeof(Step) || program.size() == kMaxSteps) {
      return std::nullopt;
    }
    Step& step = program.emplace_back();
    std::memcpy(static_cast<void*>(&step), bytes, size);
    if (step.script >= kScriptCount || step.action >= actions().size()) {
      return std::nullopt;
    }
    start = end + 1;
  }
  return program;
}

}  // namespace differential
