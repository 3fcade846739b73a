#include "tool/binary.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace gsig::tool {
namespace {

using namespace std::string_view_literals;

constexpr Dwfl_Callbacks kCallbacks{dwfl_build_id_find_elf, dwfl_standard_find_debuginfo,
                                    dwfl_offline_section_address, nullptr};

// Where the 32-bit displacement at `code[at]` leads, if `code` lies at `address`.
std::uint64_t displaced(std::string_view code, std::size_t at, std::uint64_t address) {
  std::int32_t displacement = 0;
  if (at + sizeof displacement > code.size())
    return 0;
  std::memcpy(&displacement, &code[at], sizeof displacement);
  return address + at + sizeof displacement + displacement;
}

// Whether `code` may load a pointer from elsewhere than its stack frame, with a 64-bit mov.
bool may_load_pointer(std::string_view code) {
  for (std::size_t at = 0; at + 2 < code.size(); ++at) {
    const unsigned mode = (code[at + 2] >> 6) & 3;
    const unsigned base = code[at + 2] & 7;
    const bool is_local = mode == 3 || base == 4 || (base == 5 && mode != 0);  // %rsp, %rbp.
    if ((code[at] & 0xf8) == 0x48 && code[at + 1] == '\x8b' && !is_local)
      return true;
  }
  return false;
}

}  // namespace

Binary::Binary(const std::string& path) : session_{dwfl_begin(&kCallbacks), dwfl_end} {
  unsetenv("DEBUGINFOD_URLS");  // Or libdw would ask those servers. The program has its own copy.
  if (path.empty() || !session_)
    return;
  module_ = dwfl_report_elf(session_.get(), path.c_str(), path.c_str(), -1, 0, true);
  dwfl_report_end(session_.get(), nullptr, nullptr);
  const int count = module_ != nullptr ? dwfl_module_getsymtab(module_) : 0;
  // From the last, so that a global name comes before a local one for the same function.
  for (int index = count - 1; index > 0; --index) {
    GElf_Sym symbol;
    GElf_Addr address = 0;
    const char* name =
        dwfl_module_getsym_info(module_, index, &symbol, &address, nullptr, nullptr, nullptr);
    if (name != nullptr && GELF_ST_TYPE(symbol.st_info) == STT_FUNC && symbol.st_value != 0)
      symbols_.push_back({address, std::max<std::uint64_t>(symbol.st_size, 1), name});
  }
  std::stable_sort(symbols_.begin(), symbols_.end(), [](const Symbol& left, const Symbol& right) {
    return left.start < right.start;
  });
}

const Binary::Symbol* Binary::symbol_at(std::uint64_t address) const {
  auto found = std::partition_point(symbols_.begin(), symbols_.end(),
                                    [&](const Symbol& symbol) { return symbol.start <= address; });
  if (found == symbols_.begin())
    return nullptr;
  for (--found; found != symbols_.begin() && found[-1].start == found->start;) {
    --found;
  }
  return address - found->start < found->size ? &*found : nullptr;
}

const Binary::Symbol* Binary::symbol_named(std::string_view name) const {
  const auto is_named = [&](const Symbol& symbol) { return symbol.name == name; };
  const auto found = std::find_if(symbols_.begin(), symbols_.end(), is_named);
  return found != symbols_.end() && std::none_of(found + 1, symbols_.end(), is_named) ? &*found
                                                                                      : nullptr;
}

DebugInfo& Binary::debug_info() {
  if (!debug_info_) {
    Dwarf_Addr bias = 0;
    Dwarf* dwarf = module_ != nullptr ? dwfl_module_getdwarf(module_, &bias) : nullptr;
    debug_info_.emplace(bias == 0 ? dwarf : nullptr);
  }
  return *debug_info_;
}

Elf* Binary::elf() const {
  GElf_Addr bias = 0;
  return module_ != nullptr ? dwfl_module_getelf(module_, &bias) : nullptr;
}

std::string_view Binary::bytes(std::uint64_t address, std::uint64_t size) const {
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf(), section)) != nullptr;) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) == nullptr || (header.sh_flags & SHF_EXECINSTR) == 0 ||
        address - header.sh_addr >= header.sh_size)
      continue;
    const Elf_Data* data = elf_getdata(section, nullptr);
    if (data != nullptr && data->d_buf != nullptr && data->d_size == header.sh_size)
      return std::string_view{static_cast<const char*>(data->d_buf), data->d_size}.substr(
          address - header.sh_addr, size);
  }
  return {};
}

// The function whose address the loader writes to `slot`.
std::string_view Binary::import_at(std::uint64_t slot) const {
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf(), section)) != nullptr;) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) == nullptr || header.sh_type != SHT_RELA)
      continue;
    Elf_Data* relocations = elf_getdata(section, nullptr);
    Elf_Scn* table = elf_getscn(elf(), header.sh_link);
    GElf_Rela relocation;
    for (int index = 0; gelf_getrela(relocations, index, &relocation) != nullptr; ++index) {
      GElf_Sym symbol;
      if (relocation.r_offset != slot || gelf_getshdr(table, &header) == nullptr ||
          gelf_getsym(elf_getdata(table, nullptr), GELF_R_SYM(relocation.r_info), &symbol) ==
              nullptr)
        continue;
      const char* name = elf_strptr(elf(), header.sh_link, symbol.st_name);
      return name != nullptr ? name : "";
    }
  }
  return {};
}

// This decodes no instructions. Other bytes may look like a call, but hardly one to `name`.
bool Binary::passes_argument_to(std::uint64_t entry, std::string_view name, int depth) const {
  constexpr std::uint64_t kStubSize = 11;  // endbr64, and a jump through a slot.
  constexpr std::uint64_t kLongestWrapper = 256;
  constexpr int kDeepest = 2;
  const Symbol* symbol = symbol_at(entry);
  if (symbol != nullptr && (symbol->start != entry || symbol->name == name))
    return symbol->start == entry;
  const bool is_stub = symbol == nullptr || symbol->size == 1;
  const std::string_view code =
      bytes(entry, is_stub ? kStubSize : std::min(symbol->size, kLongestWrapper));
  if (may_load_pointer(code))
    return false;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const std::string_view rest = code.substr(at);
    if (rest.starts_with("\xff\x25"sv) || rest.starts_with("\xff\x15"sv)) {
      if (import_at(displaced(code, at + 2, entry)) == name)
        return true;
    } else if ((rest[0] == '\xe8' || rest[0] == '\xe9') && depth < kDeepest &&
               passes_argument_to(displaced(code, at + 1, entry), name, depth + 1)) {
      return true;
    }
  }
  return false;
}

}  // namespace gsig::tool
