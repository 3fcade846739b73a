// Finds functions, lines and calls in DWARF.
//
// It keeps its own index, built as it is needed, because libdw's relies on .debug_aranges, which
// clang leaves out, and does not follow link-time optimization from one unit into another.
#pragma once

#include <elfutils/libdw.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gsig::tool {

struct SourcePlace {
  std::string function;  // The linkage name if there is one.
  std::string file;
  int line = 0;
  std::string_view plain_name{};  // Without its scope. It lasts as long as the DWARF.
};

struct CallSite {
  std::uint64_t address = 0;  // Within the instruction.
  std::string callee;         // Empty for a call through a pointer.
  bool is_tail_call = false;
};

class DebugInfo {
 public:
  explicit DebugInfo(Dwarf* dwarf);  // Null knows nothing.

  [[nodiscard]] bool is_empty() const { return units_.empty(); }
  // Whether units that were compiled with -gsplit-dwarf have lost their other half.
  [[nodiscard]] bool lacks_split_units() const { return lacks_split_units_; }

  [[nodiscard]] std::vector<Dwarf_Die> units() const;

  // The function at `address`, after any that are inlined there.
  [[nodiscard]] std::vector<SourcePlace> places_at(std::uint64_t address);
  [[nodiscard]] std::optional<SourcePlace> definition_at(std::uint64_t entry);
  // valac declares a function in its C file, and gives only the statements their own lines.
  [[nodiscard]] std::optional<SourcePlace> first_vala_line(Dwarf_Die function);
  // More than one if the linker has folded identical functions.
  [[nodiscard]] std::vector<Dwarf_Die> functions_at(std::uint64_t address);
  // Those of the function at `address`. Compilers describe them only when they optimize.
  [[nodiscard]] std::vector<CallSite> calls_around(std::uint64_t address);

 private:
  struct Span {
    std::uint64_t end;
    Dwarf_Die entry;
  };
  using Spans = std::multimap<std::uint64_t, Span>;  // By start.

  struct Unit {
    Dwarf_Die lines;  // These differ when the debug information is split.
    Dwarf_Die entries;
    std::optional<Spans> functions;
  };

  static void add_ranges(Spans& spans, Dwarf_Die entry);
  [[nodiscard]] static std::vector<Dwarf_Die> find(const Spans& spans, std::uint64_t address);
  [[nodiscard]] Unit* unit_at(std::uint64_t address);

  Spans unit_spans_;
  std::map<const void*, Unit> units_;
  bool lacks_split_units_ = false;
};

// Small readers that follow an entry to its abstract origin or its declaration.
[[nodiscard]] std::optional<Dwarf_Die> referred_entry(Dwarf_Die entry, unsigned attribute);
[[nodiscard]] std::vector<Dwarf_Die> children_of(Dwarf_Die entry);
// The linkage name, if it has one that can be demangled.
[[nodiscard]] std::string name_of(Dwarf_Die function);
[[nodiscard]] std::string_view plain_name_of(Dwarf_Die entry);
// Its file and line only.
[[nodiscard]] SourcePlace declaration_of(Dwarf_Die entry);
// Its type, without typedefs and qualifiers.
[[nodiscard]] std::optional<Dwarf_Die> bare_type_of(Dwarf_Die entry);
[[nodiscard]] bool is_class(Dwarf_Die type);

}  // namespace gsig::tool
