// What a callback does with its data, for the kinds whose severity depends on that.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool {

class Resolver;

enum class ArgumentUse {
  unknown,
  ignored,       // On every path.
  dereferenced,  // By every call.
};

// Adds the fact `data_use`, if the callback's file tells. False if it ignores its data.
bool investigate_data_use(Observation& seen, Resolver& resolver);
[[nodiscard]] ArgumentUse data_use(const Observation& seen);

[[nodiscard]] inline const char* name_of_data(const Observation& seen) {
  return seen.facts.has("is_receiver") ? "receiver" : "data";
}

}  // namespace gsig::tool
