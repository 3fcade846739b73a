#include "tool/findings/data_use.hpp"

#include <algorithm>

#include "tool/symbols/debug_info.hpp"
#include "tool/symbols/dereference.hpp"
#include "tool/symbols/machine_code.hpp"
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

// A slot's thunk is given the slot first, which leads to what a lambda has captured.
std::optional<PointerPath> path_to_receiver(Code thunk, Resolver& resolver) {
  const record::Layout layout = resolver.layout_behind(thunk, {}).value_or(record::Layout{});
  for (const record::Capture& capture : std::span{layout.captures}.first(layout.count)) {
    if (capture.role != record::Capture::Role::receiver)
      continue;
    return layout.pointer_offset != 0 ? PointerPath{0, {layout.pointer_offset, capture.offset}}
                                      : PointerPath{0, {capture.offset}};
  }
  return std::nullopt;
}

// To call a member function is to use its object, whatever the function does.
ArgumentUse use_of_receiver(Code function, Resolver& resolver) {
  Binary* binary = resolver.binary(function);
  if (binary == nullptr)
    return ArgumentUse::unknown;
  const auto is_member = [](const std::vector<Parameter>& parameters) {
    return !parameters.empty() && parameters.front().name == "this";
  };
  const std::optional<PointerPath> path = path_to_receiver(function, resolver);
  return (path ? always_dereferences(*binary, function.offset, *path)
               : has_prototype(*binary, function.offset, is_member))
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
  const std::size_t argument = facts.number("data_register") - 1;
  if (always_dereferences(*binary, function.offset, {argument}))
    return ArgumentUse::dereferenced;
  return ignores_argument(*binary, function.offset, argument) ||
                 has_prototype(*binary, function.offset, leaves_it_out)
             ? ArgumentUse::ignored
             : ArgumentUse::unknown;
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
