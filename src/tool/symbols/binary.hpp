// One program or library as it ran: its symbols, its machine code and its debug information.
//
// Invariants:
//  - Only local files are read, and only those that are of the code that ran.
//  - Addresses are those of the file's own tables.
#pragma once

#include <elfutils/libdwfl.h>

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/model/names.hpp"
#include "tool/symbols/debug_info.hpp"

namespace gsig::tool {

// Where to look for debug files, besides the library itself and its debug link.
struct DebugFiles {
  std::vector<std::string> directories;        // Laid out by build id. The system's is implied.
  std::map<std::string, std::string> fetched;  // By build id.

  // Empty if there is none.
  [[nodiscard]] std::string find(const std::string& build_id) const;
};

class Binary {
 public:
  struct Symbol {
    std::uint64_t start;
    std::uint64_t size;
    const char* name;
  };

  // If no file of the library is to be had, it knows nothing.
  Binary(const Library& library, const DebugFiles& debug_files);
  Binary(const Binary&) = delete;
  Binary& operator=(const Binary&) = delete;
  ~Binary();

  [[nodiscard]] Knowledge knowledge() const { return knowledge_; }
  // As in Library. Empty if all is well, and also if it plainly has no debug information.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }
  // The build id of a file that would tell more, or empty.
  [[nodiscard]] const std::string& wanted_file() const { return wanted_file_; }

  // Each is null if there is none, and the second also if there are several.
  [[nodiscard]] const Symbol* symbol_at(std::uint64_t address) const;
  [[nodiscard]] const Symbol* symbol_named(std::string_view name) const;

  [[nodiscard]] DebugInfo& debug_info() { return debug_info_; }

  // Of the library's own file, so these know nothing if only its debug file is there.
  [[nodiscard]] unsigned machine() const;
  // From `address` to the end of its section.
  [[nodiscard]] std::string_view code_at(std::uint64_t address) const;
  // The function whose address the loader writes to `slot`.
  [[nodiscard]] std::string_view import_at(std::uint64_t slot) const;

 private:
  class File;

  void read_symbols(Dwfl_Module* module);
  void read_debug_info(Dwfl_Module* module, const DebugFiles& debug_files);
  [[nodiscard]] bool find_supplement(Dwarf* dwarf, const DebugFiles& debug_files);
  [[nodiscard]] Elf* elf() const;

  std::unique_ptr<File> own_file_;
  std::unique_ptr<File> debug_file_;
  std::unique_ptr<File> supplement_;  // What dwz has moved out of the debug file.
  Knowledge knowledge_ = Knowledge::nothing;
  std::string trouble_;
  std::string wanted_file_;
  std::vector<Symbol> symbols_;  // By start.
  DebugInfo debug_info_{nullptr};
};

[[nodiscard]] std::string build_id_text(std::string_view bytes);

}  // namespace gsig::tool
