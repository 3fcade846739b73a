#include "tool/findings/data_use.hpp"

#include <algorithm>

#include "tool/symbols/debug_info.hpp"
#include "tool/symbols/prototype.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool {
namespace {

// Several functions may have been folded into one.
template <typename Test>
bool has_prototype(Binary& binary, std::uint64_t entry, Test test) {
  const auto functions = binary.debug_info().functions_at(entry);
  return !functions.empty() && std::ranges::all_of(functions, [&](Dwarf_Die function) {
    const std::optional<Prototype> prototype = read_prototype(function);
    return prototype && test(prototype->parameters);
  });
}

// To call a member function is to use its object, whatever the function does.
ArgumentUse use_of_receiver(Code function, Resolver& resolver) {
  Binary* binary = resolver.binary(function);
  const auto is_member = [](const std::vector<Parameter>& parameters) {
    return !parameters.empty() && parameters.front().name == "this";
  };
  return binary != nullptr && has_prototype(*binary, function.offset, is_member)
             ? ArgumentUse::dereferenced
             : ArgumentUse::unknown;
}

ArgumentUse use_of_data(Code function, const Facts& facts, Resolver& resolver) {
  Binary* binary = facts.has("data_register") ? resolver.binary(function) : nullptr;
  if (binary == nullptr)
    return ArgumentUse::unknown;
  const auto leaves_it_out = [&](const std::vector<Parameter>& parameters) {
    return parameters.size() < facts.number("data_parameter");
  };
  const ArgumentUse use =
      use_of_argument(*binary, function.offset, facts.number("data_register") - 1);
  return use == ArgumentUse::unknown && has_prototype(*binary, function.offset, leaves_it_out)
             ? ArgumentUse::ignored
             : use;
}

}  // namespace

bool investigate_data_use(Observation& seen, Resolver& resolver) {
  if (seen.callback != nullptr && !seen.facts.has("data_use")) {
    const ArgumentUse use = seen.facts.has("is_receiver")
                                ? use_of_receiver(seen.callback->behind, resolver)
                                : use_of_data(seen.callback->code, seen.facts, resolver);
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
