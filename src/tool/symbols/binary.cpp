#include "tool/symbols/binary.hpp"

#include <elfutils/libdwelf.h>
#include <sys/stat.h>

#include <algorithm>

#include "tool/base/text.hpp"
#include "tool/symbols/sandboxes.hpp"

namespace gsig::tool {
namespace {

constexpr const char* kSystemDebugDirectory = "/usr/lib/debug";
constexpr Dwfl_Callbacks kCallbacks{dwfl_build_id_find_elf, dwfl_standard_find_debuginfo,
                                    dwfl_offline_section_address, nullptr};

// A recording may name anything, such as a pipe.
std::optional<struct stat> regular_file(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) ? std::optional{status}
                                                                     : std::nullopt;
}

// Why a file that has DWARF cannot give it. Empty if it has none.
std::string why_unreadable(Elf* elf) {
  constexpr unsigned kZstd = 2;  // ELFCOMPRESS_ZSTD, which older headers lack.
  std::size_t names = 0;
  if (elf_getshdrstrndx(elf, &names) != 0)
    return {};
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf, section)) != nullptr;) {
    GElf_Shdr header;
    const char* name = gelf_getshdr(section, &header) != nullptr
                           ? elf_strptr(elf, names, header.sh_name)
                           : nullptr;
    if (name == nullptr || !std::string_view{name}.ends_with("debug_info") ||
        header.sh_type == SHT_NOBITS)
      continue;
    GElf_Chdr compression;
    return gelf_getchdr(section, &compression) != nullptr && compression.ch_type == kZstd
               ? "it is compressed with zstd, which this libdw does not know. Convert it with "
                 "objcopy --compress-debug-sections=zlib"
               : "it is damaged, or in a form that this libdw does not know";
  }
  return {};
}

// The C library is in every stack. Its debug information is large, and explains nothing.
bool is_worth_reading(const Library& library) {
  return !base_name(library.path).starts_with("libc.so");
}

}  // namespace

std::string build_id_text(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) {
    text += fmt::format("{:02x}", static_cast<unsigned char>(byte));
  }
  return text;
}

std::string DebugFiles::find(const std::string& build_id) const {
  if (build_id.size() < 3)
    return {};
  Texts roots = directories;
  roots.emplace_back(kSystemDebugDirectory);
  for (const std::string& root : roots) {
    std::string path =
        fmt::format("{}/.build-id/{}/{}.debug", root, build_id.substr(0, 2), build_id.substr(2));
    if (regular_file(path))
      return path;
  }
  const auto found = fetched.find(build_id);
  return found != fetched.end() ? found->second : "";
}

class Binary::File {
 public:
  static std::unique_ptr<File> open_any(const std::string& path) {
    auto file = std::make_unique<File>();
    Dwfl* session = file->session_.get();
    file->module = dwfl_report_elf(session, path.c_str(), path.c_str(), -1, 0, true);
    dwfl_report_end(session, nullptr, nullptr);
    return file->module != nullptr ? std::move(file) : nullptr;
  }

  // Null unless the file has this build id, or else this time of modification.
  static std::unique_ptr<File> open(const std::string& path, const std::string& build_id,
                                    std::int64_t modified = 0) {
    const std::optional<struct stat> status = regular_file(path);
    if (!status || (build_id.empty() && status->st_mtime != modified))
      return nullptr;
    std::unique_ptr<File> file = open_any(path);
    return file && file->build_id() == build_id ? std::move(file) : nullptr;
  }

  Dwfl_Module* module = nullptr;

 private:
  [[nodiscard]] std::string build_id() const {
    GElf_Addr bias = 0;
    const void* bytes = nullptr;
    const ssize_t size = dwelf_elf_gnu_build_id(dwfl_module_getelf(module, &bias), &bytes);
    return size > 0 ? build_id_text({static_cast<const char*>(bytes), std::size_t(size)}) : "";
  }

  std::unique_ptr<Dwfl, void (*)(Dwfl*)> session_{dwfl_begin(&kCallbacks), dwfl_end};
};

Binary::Binary(const Library& library, const DebugFiles& debug_files)
    : own_file_{File::open(library.path, library.build_id, library.modified)} {
  if (!own_file_ && !library.build_id.empty()) {
    for (const std::string& root : roots_of_descendants()) {
      if (!own_file_)
        own_file_ = File::open(root + library.path, library.build_id);
    }
  }
  if (!own_file_ || is_worth_reading(library))
    debug_file_ = File::open(debug_files.find(library.build_id), library.build_id);
  if (is_worth_reading(library) && !debug_file_)
    wanted_file_ = library.build_id;
  const File* best = debug_file_ ? debug_file_.get() : own_file_.get();
  if (best == nullptr) {
    if (library.path.find('/') != std::string::npos)  // The kernel's vDSO has no file.
      trouble_ = "was in a sandbox, or has been replaced or removed, so its code has no names";
    return;
  }
  knowledge_ = Knowledge::symbols;
  read_symbols(best->module);
  if (is_worth_reading(library))
    read_debug_info(best->module, debug_files);
}

Binary::~Binary() = default;

void Binary::read_debug_info(Dwfl_Module* module, const DebugFiles& debug_files) {
  Dwarf_Addr bias = 0;
  Dwarf* dwarf = dwfl_module_getdwarf(module, &bias);
  std::string reason;
  if (dwarf != nullptr && !find_supplement(dwarf, debug_files)) {
    reason = "the file that it shares with others, made by dwz, is missing";
  } else if (debug_info_ = DebugInfo{bias == 0 ? dwarf : nullptr};
             debug_info_.lacks_split_units()) {
    reason = "its .dwo files are missing, or are in a .dwp, which this libdw does not know";
  } else if (debug_info_.is_empty()) {
    // libdw keeps the name of a separate file even if it cannot use it.
    const char* separate = nullptr;
    dwfl_module_info(module, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, &separate);
    const auto file = separate != nullptr ? File::open_any(separate) : nullptr;
    reason = why_unreadable(dwfl_module_getelf(file ? file->module : module, &bias));
  } else {
    knowledge_ = Knowledge::lines;
    wanted_file_.clear();
  }
  if (!reason.empty())
    trouble_ = fmt::format(
        "has debug information that cannot be read, so lines may be missing and the signatures of "
        "its callbacks are not checked: {}",
        reason);
}

bool Binary::find_supplement(Dwarf* dwarf, const DebugFiles& debug_files) {
  const char* name = nullptr;
  const void* bytes = nullptr;
  const ssize_t size = dwelf_dwarf_gnu_debugaltlink(dwarf, &name, &bytes);
  if (size <= 0 || dwarf_getalt(dwarf) != nullptr)
    return true;
  wanted_file_ = build_id_text({static_cast<const char*>(bytes), std::size_t(size)});
  supplement_ = File::open(debug_files.find(wanted_file_), wanted_file_);
  Dwarf_Addr bias = 0;
  Dwarf* found = supplement_ ? dwfl_module_getdwarf(supplement_->module, &bias) : nullptr;
  dwarf_setalt(dwarf, found);
  return found != nullptr;
}

void Binary::read_symbols(Dwfl_Module* module) {
  const int count = dwfl_module_getsymtab(module);
  // From the last, so that a global name comes before a local one for the same function.
  for (int index = count - 1; index > 0; --index) {
    GElf_Sym symbol;
    GElf_Addr address = 0;
    const char* name =
        dwfl_module_getsym_info(module, index, &symbol, &address, nullptr, nullptr, nullptr);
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

Elf* Binary::elf() const {
  GElf_Addr bias = 0;
  return own_file_ ? dwfl_module_getelf(own_file_->module, &bias) : nullptr;
}

unsigned Binary::machine() const {
  GElf_Ehdr header;
  return gelf_getehdr(elf(), &header) != nullptr ? header.e_machine : EM_NONE;
}

std::string_view Binary::code_at(std::uint64_t address) const {
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf(), section)) != nullptr;) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) == nullptr || (header.sh_flags & SHF_EXECINSTR) == 0 ||
        address - header.sh_addr >= header.sh_size)
      continue;
    const Elf_Data* data = elf_getdata(section, nullptr);
    if (data != nullptr && data->d_buf != nullptr && data->d_size == header.sh_size)
      return std::string_view{static_cast<const char*>(data->d_buf), data->d_size}.substr(
          address - header.sh_addr);
  }
  return {};
}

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

}  // namespace gsig::tool
