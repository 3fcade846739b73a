#include "tool/symbols/thunks.hpp"

#include <dwarf.h>

#include <algorithm>
#include <cstdlib>

#include "tool/base/text.hpp"
#include "tool/model/names.hpp"
#include "tool/symbols/demangle.hpp"

namespace gsig::tool {
namespace thunks {
namespace {

using Binding = HandlerType::Binding;
using Entries = std::vector<Dwarf_Die>;

constexpr int kDeepestType = 12;
constexpr std::string_view kRustClosureType = "{closure_env#";

bool is_rust(Dwarf_Die entry) {
  Dwarf_Die unit;
  return dwarf_srclang(dwarf_diecu(&entry, &unit, nullptr, nullptr)) == DW_LANG_Rust;
}

// The type of a function's variable or template parameter, or what that points to. An optimized
// function may leave those to its abstract origin or its declaration.
std::optional<Dwarf_Die> type_of_local(Dwarf_Die function, int tag, const auto& is_wanted) {
  for (Dwarf_Die& child : children_of(function)) {
    if (dwarf_tag(&child) == DW_TAG_lexical_block) {
      if (const auto type = type_of_local(child, tag, is_wanted))
        return type;
    } else if (dwarf_tag(&child) == tag && is_wanted(plain_name_of(child))) {
      const std::optional<Dwarf_Die> type = bare_type_of(child);
      return type && tag == DW_TAG_variable ? bare_type_of(*type) : type;
    }
  }
  for (const unsigned link : {DW_AT_abstract_origin, DW_AT_specification}) {
    if (dwarf_hasattr(&function, link) != 0) {
      const std::optional<Dwarf_Die> origin = referred_entry(function, link);
      return origin ? type_of_local(*origin, tag, is_wanted) : std::nullopt;
    }
  }
  return std::nullopt;
}

std::optional<HandlerType> type_in(Dwarf_Die function) {
  if (is_rust(function)) {
    const auto type = type_of_local(function, DW_TAG_template_type_parameter,
                                    [](std::string_view name) { return name == "F"; });
    const std::string_view name = plain_name_of(function);
    const bool is_thunk = name.find("trampoline<") != name.npos || name.starts_with("marshal<");
    return type && is_thunk ? std::optional{HandlerType{Binding::rust, *type}} : std::nullopt;
  }
  const auto type = type_of_local(function, DW_TAG_variable, [](std::string_view name) {
    return name == "typed_rep" || name == "slot" || name.starts_with("_data");
  });
  const std::string_view name = type ? plain_name_of(*type) : "";
  if (name.starts_with("typed_slot_rep<"))
    return HandlerType{Binding::sigc, *type};
  if ((name.starts_with("Slot<") || name.starts_with("ManagedSlot<")) &&
      declaration_of(*type).file.find("gsignal/cxx/") != std::string::npos)
    return HandlerType{Binding::gsignal_hpp, *type};
  if (name.starts_with("_Block") && plain_name_of(function).ends_with("_data_unref"))
    return HandlerType{Binding::vala, *type};
  return std::nullopt;
}

// Nothing where the linker has folded functions, whose types differ.
std::optional<Dwarf_Die> only_function_at(DebugInfo& debug_info, std::uint64_t address) {
  const Entries functions = debug_info.functions_at(address);
  return functions.size() == 1 ? std::optional{functions.front()} : std::nullopt;
}

// Innermost first, without the entry itself.
Entries scopes_of(Dwarf_Die entry) {
  Dwarf_Die* found = nullptr;
  const int count = dwarf_getscopes_die(&entry, &found);
  Entries scopes = count > 0 ? Entries{found + 1, found + count} : Entries{};
  std::free(found);
  return scopes;
}

SourcePlace place_of_functor(Dwarf_Die type) {
  SourcePlace place = declaration_of(type);
  if (const std::string_view name = plain_name_of(type); !name.empty() && name.front() != '<') {
    place.function = shortened(fmt::format("{}::operator()", name));
    return place;
  }
  place.function = kLambda;
  for (Dwarf_Die& scope : scopes_of(type)) {
    if (dwarf_tag(&scope) == DW_TAG_subprogram && plain_name_of(scope) != "operator()") {
      place.function = fmt::format("{}::{}", readable(name_of(scope)), kLambda);
      break;
    }
  }
  return place;
}

void find_in_namespaces(Dwarf_Die scope, std::span<const Dwarf_Die> path, const std::string& name,
                        std::optional<Dwarf_Die>& found) {
  for (Dwarf_Die& child : children_of(scope)) {
    const int tag = dwarf_tag(&child);
    if (path.empty() && tag == DW_TAG_subprogram && plain_name_of(child).starts_with(name))
      found = child;
    else if (!path.empty() && tag == DW_TAG_namespace &&
             plain_name_of(child) == plain_name_of(path.back()))
      find_in_namespaces(child, path.first(path.size() - 1), name, found);
  }
}

// A closure's type has no line. Its function has, in the same namespace of any unit.
std::optional<SourcePlace> place_of_rust_closure(DebugInfo& debug_info, Dwarf_Die type) {
  const std::string_view type_name = plain_name_of(type);
  if (!type_name.starts_with(kRustClosureType))
    return std::nullopt;
  const std::string_view rest = type_name.substr(kRustClosureType.size());
  const std::string name = fmt::format("{{closure#{}}}", rest.substr(0, rest.find('}')));
  Entries path = scopes_of(type);
  std::erase_if(path, [](Dwarf_Die& scope) { return dwarf_tag(&scope) != DW_TAG_namespace; });
  std::optional<Dwarf_Die> function;
  for (const Dwarf_Die& unit : debug_info.units()) {
    if (!function && is_rust(unit))
      find_in_namespaces(unit, path, name, function);
  }
  if (!function)
    return std::nullopt;
  SourcePlace place = declaration_of(*function);
  place.function = readable(name_of(*function));
  return is_runtime_source(place.file) ? std::nullopt : std::optional{place};
}

// Bindings wrap the user's callable in adaptors and closures of their own.
std::optional<SourcePlace> find_callable(DebugInfo& debug_info, Dwarf_Die type, int depth) {
  if ((!is_class(type) && dwarf_tag(&type) != DW_TAG_union_type) || depth > kDeepestType)
    return std::nullopt;
  const bool is_in_rust = is_rust(type);
  if (!is_in_rust && is_users_class(type))
    return place_of_functor(type);
  if (auto place = is_in_rust ? place_of_rust_closure(debug_info, type) : std::nullopt)
    return place;
  // Template parameters lead through what members do not: a unique_ptr, or an Option.
  const bool has_indirection = is_in_rust || plain_name_of(type).starts_with("typed_slot_rep<");
  for (Dwarf_Die& child : children_of(type)) {
    const int tag = dwarf_tag(&child);
    const bool is_part = tag == DW_TAG_member || tag == DW_TAG_inheritance ||
                         (has_indirection && tag == DW_TAG_template_type_parameter);
    const auto part = is_part ? bare_type_of(child) : std::nullopt;
    if (auto place = part ? find_callable(debug_info, *part, depth + 1) : std::nullopt)
      return place;
  }
  return std::nullopt;
}

// valac calls view_refresh() from _view_refresh_model_changed(), where the rest names the signal.
std::optional<SourcePlace> vala_callee(DebugInfo& debug_info, Dwarf_Die wrapper) {
  const std::string_view name = plain_name_of(wrapper);
  Dwarf_Die unit;
  if (!name.starts_with('_') || dwarf_diecu(&wrapper, &unit, nullptr, nullptr) == nullptr ||
      is_rust(wrapper))
    return std::nullopt;
  const Entries parts = children_of(wrapper);
  if (std::none_of(parts.begin(), parts.end(),
                   [](const Dwarf_Die& part) { return plain_name_of(part) == "_sender"; }))
    return std::nullopt;
  std::optional<Dwarf_Die> best;
  for (Dwarf_Die& entry : children_of(unit)) {
    const std::string candidate{plain_name_of(entry)};
    if (dwarf_tag(&entry) != DW_TAG_subprogram || !name.starts_with("_" + candidate + "_") ||
        (best && plain_name_of(*best).size() >= candidate.size()))
      continue;
    best = entry;
  }
  if (!best)
    return std::nullopt;
  std::optional<SourcePlace> place = debug_info.first_vala_line(*best);
  if (!place)  // It has been inlined.
    place = debug_info.first_vala_line(wrapper).value_or(declaration_of(*best));
  place->function = readable(name_of(*best));
  return place;
}

}  // namespace
}  // namespace thunks

bool is_users_class(Dwarf_Die type) {
  const std::string file = declaration_of(type).file;
  return !file.empty() && !is_runtime_source(file);
}

std::optional<HandlerType> handler_type(DebugInfo& debug_info, std::uint64_t thunk,
                                        std::uint64_t notifier) {
  for (const std::uint64_t address : {thunk, notifier}) {
    const std::optional<Dwarf_Die> function = thunks::only_function_at(debug_info, address);
    if (auto type = function ? thunks::type_in(*function) : std::nullopt)
      return type;
  }
  return std::nullopt;
}

std::optional<SourcePlace> callee_of_thunk(DebugInfo& debug_info, std::uint64_t thunk) {
  const std::optional<Dwarf_Die> function = thunks::only_function_at(debug_info, thunk);
  if (!function)
    return std::nullopt;
  const std::optional<HandlerType> handler = thunks::type_in(*function);
  return handler ? thunks::find_callable(debug_info, handler->type, 0)
                 : thunks::vala_callee(debug_info, *function);
}

}  // namespace gsig::tool
