// The two kinds of cost. Each prints a line for each measure, with these fields between tabs:
//
//   seed, size, shape, operation, how many times, what it gave, [KiB]
//
// What it gave must be the same on stock and on the engine. `size` is 0 for a shape as generated.
#pragma once

#include <cstdio>
#include <string>

#include "shape.hpp"

namespace cost {

inline std::string line_for(const Shape& shape, int size, const std::string& operation,
                            std::size_t times, long outcome) {
  return std::to_string(shape.seed) + '\t' + std::to_string(size) + '\t' + shape.describe() + '\t' +
         operation + '\t' + std::to_string(times) + '\t' + std::to_string(outcome);
}

// The lines are the titles of callgrind's dumps.
void count_instructions(const Shape& shape, int size);
void measure_memory(const Shape& shape, int size);

}  // namespace cost
