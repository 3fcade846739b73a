// Compares a callback's prototype, from debug information, with what its signal passes.
//
// It judges how values travel, not how C would type them. So a callback may leave out trailing
// parameters, take any pointer for another, or return a result that nobody wants.
#pragma once

#include <optional>
#include <string>

#include "tool/resolver.hpp"

namespace gsig::tool {

struct Mismatch {
  std::string wanted;
  std::string actual;
  std::string reason;
};

// Nothing if they agree, or if there is no debug information to tell.
[[nodiscard]] std::optional<Mismatch> compare_signature(Resolver& resolver,
                                                        const record::Finding& question);

}  // namespace gsig::tool
