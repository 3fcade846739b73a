#include "tool/symbols/prototype.hpp"

#include <dwarf.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "tool/symbols/debug_info.hpp"

namespace gsig::tool {
namespace {

using record::Passing;
using Type = std::optional<Dwarf_Die>;  // Nothing is void.

constexpr int kDeepestType = 32;
constexpr std::array kCLanguages{DW_LANG_C89,
                                 DW_LANG_C,
                                 DW_LANG_C99,
                                 DW_LANG_C11,
                                 DW_LANG_C_plus_plus,
                                 DW_LANG_C_plus_plus_03,
                                 DW_LANG_C_plus_plus_11,
                                 DW_LANG_C_plus_plus_14};

Type type_of(Dwarf_Die entry) { return referred_entry(entry, DW_AT_type); }

// Without typedefs and qualifiers.
Type bare(Type type) {
  Dwarf_Die result;
  return type && dwarf_peel_type(&*type, &result) == 0 ? Type{result} : std::nullopt;
}

std::string spell(Type type, int depth = 0) {
  if (!type || depth > kDeepestType)
    return "void";
  const int tag = dwarf_tag(&*type);
  if (const char* name = dwarf_diename(&*type))
    return name;
  std::string inner = spell(type_of(*type), depth + 1);
  const char* gap = inner.ends_with('*') ? "" : " ";
  switch (tag) {
    case DW_TAG_pointer_type:
      return inner + gap + "*";
    case DW_TAG_reference_type:
    case DW_TAG_rvalue_reference_type:
      return inner + gap + "&";
    case DW_TAG_const_type:
      return inner.ends_with('*') ? inner : "const " + inner;
    case DW_TAG_subroutine_type:
      return inner + " (...)";
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
      return "struct {...}";
    default:
      return inner;
  }
}

enum class Pointee { unknown, plain_data, instance };

// An instance begins with a pointer to its class, however deep in its first member that lies.
Pointee classify(Type type) {
  for (int depth = 0; (type = bare(type)) && depth < kDeepestType; ++depth) {
    const int tag = dwarf_tag(&*type);
    if (tag == DW_TAG_base_type || tag == DW_TAG_enumeration_type)
      return Pointee::plain_data;
    if (tag == DW_TAG_pointer_type)
      return spell(bare(type_of(*type))) == "_GTypeClass" ? Pointee::instance : Pointee::plain_data;
    if (tag != DW_TAG_structure_type && tag != DW_TAG_class_type && tag != DW_TAG_array_type)
      return Pointee::unknown;
    std::vector<Dwarf_Die> parts = children_of(*type);
    const auto first = std::find_if(parts.begin(), parts.end(), [](Dwarf_Die& part) {
      return dwarf_hasattr(&part, DW_AT_data_member_location) != 0;
    });
    type = type_of(first != parts.end() ? *first : *type);
  }
  return Pointee::unknown;
}

// GObject's convention is `typedef struct _Name Name`.
std::vector<std::string> names_of(Type type) {
  std::vector<std::string> names;
  if (!bare(type))
    return names;
  for (int depth = 0; type && depth < kDeepestType; ++depth, type = type_of(*type)) {
    if (const char* name = dwarf_diename(&*type))
      names.emplace_back(name[0] == '_' ? name + 1 : name);
    if (dwarf_tag(&*type) == DW_TAG_pointer_type) {
      names.emplace_back("*");
      break;
    }
  }
  return names;
}

Passing passing_of(Dwarf_Die type) {
  Dwarf_Attribute attribute;
  Dwarf_Word encoding = 0;
  switch (dwarf_tag(&type)) {
    case DW_TAG_pointer_type:
    case DW_TAG_reference_type:
    case DW_TAG_rvalue_reference_type:
      return Passing::pointer;
    case DW_TAG_enumeration_type:
      return Passing::integer;
    case DW_TAG_base_type:
      dwarf_formudata(dwarf_attr(&type, DW_AT_encoding, &attribute), &encoding);
      return encoding == DW_ATE_float ? Passing::real : Passing::integer;
    default:
      return Passing::unknown;
  }
}

Parameter value_of(Dwarf_Die entry, const char* name) {
  Parameter value{spell(type_of(entry)), name != nullptr ? name : ""};
  if (Type type = bare(type_of(entry))) {
    value.passing = passing_of(*type);
    const bool is_pointer = value.passing == Passing::pointer;
    value.size = is_pointer ? static_cast<int>(sizeof(void*)) : dwarf_bytesize(&*type);
    if (is_pointer) {
      const Pointee pointee = classify(type_of(*type));
      value.points_to_plain_data = pointee == Pointee::plain_data;
      value.points_to_instance = pointee == Pointee::instance;
      value.pointee_names = names_of(type_of(*type));
    }
  }
  return value;
}

// With -g1 every function looks as if it took and returned nothing.
bool describes_types(Dwarf_Die function, Dwarf_Die unit) {
  std::vector<Dwarf_Die> entries = children_of(unit);
  return dwarf_hasattr_integrate(&function, DW_AT_prototyped) != 0 ||
         std::any_of(entries.begin(), entries.end(), [](Dwarf_Die& entry) {
           const int tag = dwarf_tag(&entry);
           return tag == DW_TAG_typedef || tag == DW_TAG_pointer_type ||
                  tag == DW_TAG_imported_unit;
         });
}

void add_parameters(Dwarf_Die owner, std::vector<Parameter>& parameters) {
  for (Dwarf_Die& child : children_of(owner)) {
    if (dwarf_tag(&child) == DW_TAG_formal_parameter)
      parameters.push_back(value_of(child, dwarf_diename(&child)));
    else if (dwarf_tag(&child) == DW_TAG_GNU_formal_parameter_pack)
      add_parameters(child, parameters);
  }
}

}  // namespace

bool Parameter::points_to_any_of(const std::vector<std::string>& names) const {
  return std::ranges::find_first_of(pointee_names, names) != pointee_names.end();
}

std::string Parameter::declaration() const {
  return type + (name.empty() || type.ends_with('*') || type.ends_with('&') ? "" : " ") + name;
}

std::optional<Prototype> read_prototype(Dwarf_Die function) {
  // An optimized copy may have dropped or reordered its parameters. Its origin has them all.
  for (int depth = 0; depth < kDeepestType; ++depth) {
    function = referred_entry(function, DW_AT_abstract_origin).value_or(function);
  }
  Dwarf_Die unit;
  if (dwarf_diecu(&function, &unit, nullptr, nullptr) == nullptr)
    return std::nullopt;
  const int language = dwarf_srclang(&unit);  // A unit that dwz has made has none.
  if ((language >= 0 && std::count(kCLanguages.begin(), kCLanguages.end(), language) == 0) ||
      !describes_types(function, unit))
    return std::nullopt;
  Prototype prototype{value_of(function, nullptr), {}};
  add_parameters(function, prototype.parameters);
  prototype.never_returns = dwarf_hasattr_integrate(&function, DW_AT_noreturn) != 0;
  return prototype;
}

}  // namespace gsig::tool
