// Puts an emission's arguments and result into words.
//
// Invariants:
//  - It runs none of the program's code, takes no reference and initializes no class.
//  - It trusts no pointer: the arguments of an emission that nobody hears may be garbage.
//  - The module's lock is not held.
#pragma once

#include <vector>

#include "observe/runtime/runtime.hpp"
#include "protocol/trace.hpp"

namespace gsig::observe::collectors {

class Values {
 public:
  explicit Values(Runtime& runtime) : runtime_{runtime} {}

  // Without the instance. `is_heard` says that a callee is about to get them.
  [[nodiscard]] std::vector<record::ValueText> arguments(const EmissionDescription& emission,
                                                         bool is_heard);
  // Of an emission that has ended. Nothing if the signal has none, or the emitter wants none.
  [[nodiscard]] std::optional<record::ValueText> result(const EmissionDescription& emission);

 private:
  using Data = std::remove_extent_t<decltype(GValue::data)>;

  [[nodiscard]] std::string text_of(GType type, Data data, bool is_heard);
  [[nodiscard]] std::string instance_text(std::uintptr_t address);
  [[nodiscard]] GType type_at(std::uintptr_t address);

  Runtime& runtime_;
};

}  // namespace gsig::observe::collectors
