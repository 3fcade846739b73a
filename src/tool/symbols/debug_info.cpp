#include "tool/symbols/debug_info.hpp"

#include <dwarf.h>

#include <algorithm>
#include <bit>
#include <functional>

namespace gsig::tool {
namespace {

void visit_descendants(Dwarf_Die entry, const std::function<void(Dwarf_Die&)>& visit) {
  Dwarf_Die child;
  for (int none = dwarf_child(&entry, &child); none == 0; none = dwarf_siblingof(&child, &child)) {
    visit(child);
    visit_descendants(child, visit);
  }
}

// Makes a file's name absolute, as far as the unit of `entry` knows how.
std::string path_of(const char* file, Dwarf_Die entry) {
  if (file == nullptr)
    return {};
  Dwarf_Die unit;
  Dwarf_Attribute attribute;
  const char* directory = dwarf_formstring(dwarf_attr_integrate(
      dwarf_diecu(&entry, &unit, nullptr, nullptr), DW_AT_comp_dir, &attribute));
  return file[0] != '/' && directory != nullptr && directory[0] == '/'
             ? std::string{directory} + "/" + file
             : file;
}

// Reads a pair of attributes that give a file and a line.
SourcePlace place_in(Dwarf_Die entry, unsigned file_kind, unsigned line_kind) {
  SourcePlace place;
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;
  if (dwarf_formudata(dwarf_attr_integrate(&entry, line_kind, &attribute), &number) == 0)
    place.line = static_cast<int>(number);
  Dwarf_Die unit;
  Dwarf_Files* files = nullptr;
  if (dwarf_formudata(dwarf_attr_integrate(&entry, file_kind, &attribute), &number) == 0 &&
      dwarf_cu_die(attribute.cu, &unit, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr) !=
          nullptr &&
      dwarf_getsrcfiles(&unit, &files, nullptr) == 0)
    place.file = path_of(dwarf_filesrc(files, number, nullptr, nullptr), unit);
  return place;
}

// The inlined calls within `scope` that hold `address`, outermost first.
void add_inlined(Dwarf_Die scope, std::uint64_t address, std::vector<Dwarf_Die>& chain) {
  for (Dwarf_Die& child : children_of(scope)) {
    const int tag = dwarf_tag(&child);
    if ((tag != DW_TAG_inlined_subroutine && tag != DW_TAG_lexical_block) ||
        dwarf_haspc(&child, address) != 1)
      continue;
    if (tag == DW_TAG_inlined_subroutine)
      chain.push_back(child);
    add_inlined(child, address, chain);
    return;
  }
}

CallSite read_call(Dwarf_Die& entry) {
  CallSite call;
  Dwarf_Attribute attribute;
  Dwarf_Addr address = 0;
  if (dwarf_formaddr(dwarf_attr(&entry, DW_AT_call_pc, &attribute), &address) == 0)
    call.address = address;
  else if (dwarf_formaddr(dwarf_attr(&entry, DW_AT_call_return_pc, &attribute), &address) == 0 ||
           dwarf_lowpc(&entry, &address) == 0)
    call.address = address - 1;
  call.callee = name_of(referred_entry(entry, DW_AT_call_origin).value_or(entry));
  call.is_tail_call = dwarf_hasattr(&entry, DW_AT_call_tail_call) != 0 ||
                      dwarf_hasattr(&entry, DW_AT_GNU_tail_call) != 0;
  return call;
}

}  // namespace

std::optional<Dwarf_Die> referred_entry(Dwarf_Die entry, unsigned attribute) {
  Dwarf_Attribute value;
  Dwarf_Die target;
  if (dwarf_formref_die(dwarf_attr_integrate(&entry, attribute, &value), &target) == nullptr)
    return std::nullopt;
  return target;
}

std::vector<Dwarf_Die> children_of(Dwarf_Die entry) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child;
  for (int none = dwarf_child(&entry, &child); none == 0; none = dwarf_siblingof(&child, &child)) {
    children.push_back(child);
  }
  return children;
}

std::string name_of(Dwarf_Die function) {
  for (const unsigned kind : {DW_AT_linkage_name, DW_AT_MIPS_linkage_name}) {
    Dwarf_Attribute attribute;
    const char* name = dwarf_formstring(dwarf_attr_integrate(&function, kind, &attribute));
    if (name != nullptr && !std::string_view{name}.starts_with("_R"))  // Rust's v0 mangling.
      return name;
  }
  return std::string{plain_name_of(function)};
}

std::string_view plain_name_of(Dwarf_Die entry) {
  const char* name = dwarf_diename(&entry);
  return name != nullptr ? name : "";
}

SourcePlace declaration_of(Dwarf_Die entry) {
  return place_in(entry, DW_AT_decl_file, DW_AT_decl_line);
}

std::optional<Dwarf_Die> bare_type_of(Dwarf_Die entry) {
  std::optional<Dwarf_Die> type = referred_entry(entry, DW_AT_type);
  return type && dwarf_peel_type(&*type, &*type) == 0 ? type : std::nullopt;
}

bool is_class(Dwarf_Die type) {
  return dwarf_tag(&type) == DW_TAG_structure_type || dwarf_tag(&type) == DW_TAG_class_type;
}

DebugInfo::DebugInfo(Dwarf* dwarf) {
  Dwarf_CU* unit = nullptr;
  std::uint8_t type = 0;
  Dwarf_Die top;
  Dwarf_Die split;
  while (dwarf != nullptr &&
         dwarf_get_units(dwarf, unit, &unit, nullptr, &type, &top, &split) == 0) {
    const bool is_split = type == DW_UT_skeleton && split.addr != nullptr;
    lacks_split_units_ |= type == DW_UT_skeleton && !is_split;
    units_.emplace(top.addr, Unit{top, is_split ? split : top, std::nullopt});
    add_ranges(unit_spans_, top);
  }
}

std::vector<Dwarf_Die> DebugInfo::units() const {
  std::vector<Dwarf_Die> all;
  all.reserve(units_.size());
  for (const auto& [address, unit] : units_) {
    all.push_back(unit.entries);
  }
  return all;
}

void DebugInfo::add_ranges(Spans& spans, Dwarf_Die entry) {
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
    if (start > 1 && start < end)  // The linker puts code that it has discarded at 0 or 1.
      spans.emplace(start, Span{end, entry});
  }
}

std::vector<Dwarf_Die> DebugInfo::find(const Spans& spans, std::uint64_t address) {
  std::vector<Dwarf_Die> entries;
  const auto after = spans.upper_bound(address);
  if (after == spans.begin())
    return entries;
  for (auto span = spans.lower_bound(std::prev(after)->first); span != after; ++span) {
    if (address < span->second.end)
      entries.push_back(span->second.entry);
  }
  return entries;
}

DebugInfo::Unit* DebugInfo::unit_at(std::uint64_t address) {
  const std::vector<Dwarf_Die> found = find(unit_spans_, address);
  return found.empty() ? nullptr : &units_.at(found.front().addr);
}

std::vector<Dwarf_Die> DebugInfo::functions_at(std::uint64_t address) {
  Unit* unit = unit_at(address);
  if (unit == nullptr)
    return {};
  if (!unit->functions) {
    Spans& spans = unit->functions.emplace();
    visit_descendants(unit->entries, [&](Dwarf_Die& entry) {
      if (dwarf_tag(&entry) == DW_TAG_subprogram)
        add_ranges(spans, entry);
    });
  }
  return find(*unit->functions, address);
}

std::vector<SourcePlace> DebugInfo::places_at(std::uint64_t address) {
  Unit* unit = unit_at(address);
  if (unit == nullptr)
    return {};
  SourcePlace place;
  if (Dwarf_Line* line = dwarf_getsrc_die(&unit->lines, address)) {
    place.file = path_of(dwarf_linesrc(line, nullptr, nullptr), unit->lines);
    dwarf_lineno(line, &place.line);
  }
  std::vector<Dwarf_Die> chain = functions_at(address);
  if (chain.empty())
    return {place};
  chain.resize(1);
  add_inlined(chain.front(), address, chain);
  std::vector<SourcePlace> places;
  for (auto function = chain.rbegin(); function != chain.rend(); ++function) {
    place.function = name_of(*function);
    place.plain_name = plain_name_of(*function);
    places.push_back(place);
    place = place_in(*function, DW_AT_call_file, DW_AT_call_line);
  }
  return places;
}

std::optional<SourcePlace> DebugInfo::definition_at(std::uint64_t entry) {
  const std::vector<Dwarf_Die> functions = functions_at(entry);
  std::vector<SourcePlace> places = places_at(entry);
  if (places.empty())
    return std::nullopt;
  if (!functions.empty()) {
    SourcePlace declared =
        first_vala_line(functions.front()).value_or(declaration_of(functions.front()));
    declared.function = places.back().function;
    declared.plain_name = places.back().plain_name;
    if (!declared.file.empty())
      return declared;
  }
  return places.back();
}

std::optional<SourcePlace> DebugInfo::first_vala_line(Dwarf_Die function) {
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  Unit* unit = dwarf_ranges(&function, 0, &base, &start, &end) > 0 ? unit_at(start) : nullptr;
  Dwarf_Lines* lines = nullptr;
  std::size_t count = 0;
  if (unit == nullptr || dwarf_getsrclines(&unit->lines, &lines, &count) != 0)
    return std::nullopt;
  const auto address_of = [&](std::size_t index) {
    Dwarf_Addr address = 0;
    dwarf_lineaddr(dwarf_onesrcline(lines, index), &address);
    return address;
  };
  std::size_t index = 0;  // libdw has sorted them by address.
  for (std::size_t step = std::bit_floor(count); step != 0; step /= 2) {
    index += index + step <= count && address_of(index + step - 1) < start ? step : 0;
  }
  for (; index < count && address_of(index) < end; ++index) {
    Dwarf_Line* line = dwarf_onesrcline(lines, index);
    const char* file = dwarf_linesrc(line, nullptr, nullptr);
    bool is_past_the_previous = false;
    dwarf_lineendsequence(line, &is_past_the_previous);
    if (SourcePlace place; file != nullptr && !is_past_the_previous &&
                           std::string_view{file}.ends_with(".vala") &&
                           dwarf_lineno(line, &place.line) == 0) {
      place.file = path_of(file, unit->lines);
      return place;
    }
  }
  return std::nullopt;
}

std::vector<CallSite> DebugInfo::calls_around(std::uint64_t address) {
  std::vector<CallSite> calls;
  for (const Dwarf_Die& function : functions_at(address)) {
    visit_descendants(function, [&](Dwarf_Die& entry) {
      if (dwarf_tag(&entry) == DW_TAG_call_site || dwarf_tag(&entry) == DW_TAG_GNU_call_site)
        calls.push_back(read_call(entry));
    });
  }
  return calls;
}

}  // namespace gsig::tool
