// Makes a failing program as small and as plain as it can while it still fails.
#pragma once

#include <algorithm>

#include "program.hpp"

namespace differential {

// `fails(program)` must hold for the program given, and holds for the one returned.
template <typename Fails>
Program shrink(Program program, Fails fails) {
  const auto attempt = [&](auto change) {
    Program candidate = program;
    change(candidate);
    const bool is_better = candidate != program && fails(candidate);
    if (is_better) {
      program = candidate;
    }
    return is_better;
  };

  const auto remove_steps = [&] {
    for (std::size_t length = program.size() / 2; length > 0; length /= 2) {
      for (std::size_t end = program.size(); end >= length;) {
        const bool removed = attempt([&](Program& steps) {
          steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(end - length),
                      steps.begin() + static_cast<std::ptrdiff_t>(end));
        });
        end -= removed ? length : (length + 1) / 2;
      }
    }
  };

  const auto zero_choices = [&](std::size_t step) {
    constexpr std::size_t kCount = Step{}.choices.size();
    for (const std::size_t length : {kCount, std::size_t{16}, std::size_t{4}, std::size_t{1}}) {
      for (std::size_t start = 0; start < kCount; start += length) {
        attempt([&](Program& steps) {
          std::fill_n(&steps[step].choices[start], std::min(length, kCount - start), 0);
        });
      }
    }
  };

  for (Program before; before != program;) {
    before = program;
    remove_steps();
    for (std::size_t step = 0; step < program.size(); ++step) {
      zero_choices(step);
    }
  }
  return program;
}

}  // namespace differential
