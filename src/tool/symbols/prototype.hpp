// Reads a C or C++ function's result and parameters from its debug information.
#pragma once

#include <elfutils/libdw.h>

#include <optional>
#include <string>
#include <vector>

#include "protocol/findings.hpp"

namespace gsig::tool {

struct Parameter {
  std::string type;
  std::string name;
  record::Passing passing = record::Passing::nothing;
  int size = 0;
  bool points_to_plain_data = false;  // What it points to is known, and is no GTypeInstance.
  bool points_to_instance = false;    // It is known to be one.
  // What it points to, through each typedef, as a GType would be named. Empty for void.
  std::vector<std::string> pointee_names{};

  [[nodiscard]] bool points_to_any_of(const std::vector<std::string>& names) const;
  [[nodiscard]] std::string declaration() const;
};

struct Prototype {
  Parameter result;
  std::vector<Parameter> parameters;
  bool never_returns = false;
};

// Nothing for another language, or where the compiler was told to describe no types.
[[nodiscard]] std::optional<Prototype> read_prototype(Dwarf_Die function);

}  // namespace gsig::tool
