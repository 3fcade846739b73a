#include "tool/findings/data_use.hpp"

#include <algorithm>

#include "tool/symbols/debug_info.hpp"
#include "tool/symbols/prototype.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool {
namespace {

bool lacks_parameter(Binary& binary, std::uint64_t entry, std::uint64_t position) {
  const auto functions = binary.debug_info().functions_at(entry);
  // Several may have been folded into one.
  return !functions.empty() && std::ranges::all_of(functions, [&](Dwarf_Die function) {
    const std::optional<Prototype> prototype = read_prototype(function);
    return prototype && prototype->parameters.size() < position;
  });
}

}  // namespace

bool investigate_data_use(Observation& seen, Resolver& resolver) {
  Binary* binary = seen.callback != nullptr && seen.facts.has("data_register")
                       ? resolver.binary(seen.callback->code)
                       : nullptr;
  if (binary != nullptr && !seen.facts.has("data_use")) {
    const std::uint64_t entry = seen.callback->code.offset;
    ArgumentUse use = use_of_argument(*binary, entry, seen.facts.number("data_register") - 1);
    if (use == ArgumentUse::unknown &&
        lacks_parameter(*binary, entry, seen.facts.number("data_parameter")))
      use = ArgumentUse::ignored;
    if (use != ArgumentUse::unknown)
      seen.facts.set("data_use", use == ArgumentUse::ignored ? "ignored" : "dereferenced");
  }
  return data_use(seen) != ArgumentUse::ignored;
}

ArgumentUse data_use(const Observation& seen) {
  const std::string& use = seen.facts.text("data_use");
  if (use.empty())
    return ArgumentUse::unknown;
  return use == "ignored" ? ArgumentUse::ignored : ArgumentUse::dereferenced;
}

}  // namespace gsig::tool
