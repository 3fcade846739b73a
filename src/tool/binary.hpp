// One program or library on disk: its symbols, its machine code and its debug information.
//
// Invariant: only local files are read. Addresses are those of the file's own tables.
#pragma once

#include <elfutils/libdwfl.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/debug_info.hpp"

namespace gsig::tool {

class Binary {
 public:
  struct Symbol {
    std::uint64_t start;
    std::uint64_t size;
    const char* name;
  };

  // A file that cannot be read, or an empty path, gives a binary that knows nothing.
  explicit Binary(const std::string& path);

  // Each is null if there is none, and the second also if there are several.
  [[nodiscard]] const Symbol* symbol_at(std::uint64_t address) const;
  [[nodiscard]] const Symbol* symbol_named(std::string_view name) const;

  [[nodiscard]] DebugInfo& debug_info();

  // Whether the function at `entry` is `name`, or plainly calls it and has no other pointer to give
  // it than its own argument. Knows only x86-64 code.
  [[nodiscard]] bool passes_argument_to(std::uint64_t entry, std::string_view name,
                                        int depth = 0) const;

 private:
  [[nodiscard]] Elf* elf() const;
  [[nodiscard]] std::string_view bytes(std::uint64_t address, std::uint64_t size) const;
  [[nodiscard]] std::string_view import_at(std::uint64_t slot) const;

  std::unique_ptr<Dwfl, void (*)(Dwfl*)> session_;
  Dwfl_Module* module_ = nullptr;
  std::vector<Symbol> symbols_;  // By start.
  std::optional<DebugInfo> debug_info_;
};

}  // namespace gsig::tool
