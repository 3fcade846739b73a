#include "observe/capture/libraries.hpp"

#include <link.h>
#include <sys/stat.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>

namespace gsig::observe {
namespace {

using Library = Libraries::Library;

// `notes` is a PT_NOTE segment. Empty if it has no build id.
std::string_view build_id_in(std::string_view notes, std::size_t alignment) {
  const auto padded = [&](std::size_t size) { return (size + alignment - 1) & ~(alignment - 1); };
  for (ElfW(Nhdr) note; notes.size() >= sizeof note;) {
    std::memcpy(&note, notes.data(), sizeof note);
    const std::size_t value_at = padded(sizeof note + note.n_namesz);
    if (value_at + note.n_descsz > notes.size())
      break;
    if (note.n_type == NT_GNU_BUILD_ID && notes.substr(sizeof note).starts_with(ELF_NOTE_GNU))
      return notes.substr(value_at, note.n_descsz);
    notes.remove_prefix(std::min(notes.size(), padded(value_at + note.n_descsz)));
  }
  return {};
}

int append_library(dl_phdr_info* info, std::size_t /*size*/, void* libraries) {
  Library library{{UINTPTR_MAX, 0}, info->dlpi_addr, info->dlpi_name, {}, {}};
  for (const auto& segment : std::span{info->dlpi_phdr, info->dlpi_phnum}) {
    const std::uintptr_t begin = library.bias + segment.p_vaddr;
    if (segment.p_type == PT_NOTE && library.build_id.empty())
      library.build_id = build_id_in({reinterpret_cast<const char*>(begin), segment.p_memsz},
                                     segment.p_align == 8 ? 8 : 4);
    if (segment.p_type != PT_LOAD)
      continue;
    library.begin = std::min(library.begin, begin);
    library.end = std::max<std::uintptr_t>(library.end, begin + segment.p_memsz);
  }
  static_cast<std::vector<Library>*>(libraries)->push_back(std::move(library));
  return 0;
}

// The loader has no name for the program, and relative names for some libraries.
std::string mapped_file(std::uintptr_t address) {
  std::string path;
  FILE* maps = std::fopen("/proc/self/maps", "re");
  if (maps == nullptr)
    return path;
  char* line = nullptr;
  std::size_t capacity = 0;
  while (path.empty() && getline(&line, &capacity, maps) > 0) {
    const char* name = std::strchr(line, '/');
    if (name != nullptr && std::strtoumax(std::strchr(line, '-') + 1, nullptr, 16) > address)
      path.assign(name, std::strcspn(name, "\n"));
  }
  std::free(line);
  std::fclose(maps);
  return path;
}

}  // namespace

Libraries::Change Libraries::update() {
  using Counts = std::pair<std::uint64_t, std::uint64_t>;
  Counts counts;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, void* result) {
        *static_cast<Counts*>(result) = {info->dlpi_adds, info->dlpi_subs};
        return 1;
      },
      &counts);
  if (counts == Counts{loads_, unloads_}) [[likely]]
    return Change::none;
  reload();
  loads_ = counts.first;
  return std::exchange(unloads_, counts.second) != counts.second ? Change::unloaded
                                                                 : Change::loaded;
}

void Libraries::reload() {
  std::vector<Library> current;
  dl_iterate_phdr(append_library, &current);
  std::sort(current.begin(), current.end(),
            [](const Library& left, const Library& right) { return left.begin < right.begin; });
  for (Library& library : current) {
    const Library* known = find(library.begin);
    if (known != nullptr && known->bias == library.bias && known->name == library.name &&
        known->build_id == library.build_id)
      library.recorded = known->recorded;
  }
  loaded_ = std::move(current);
}

Library* Libraries::find(std::uintptr_t address) {
  const auto found = std::partition_point(
      loaded_.begin(), loaded_.end(), [&](const Library& other) { return other.end <= address; });
  return found != loaded_.end() && found->holds(address) ? &*found : nullptr;
}

Range Libraries::range_around(std::uintptr_t address) {
  const Range* library = address != 0 ? find(address) : nullptr;
  return library != nullptr ? *library : Range{};
}

record::Code Libraries::locate(std::uintptr_t address) {
  Library* library = find(address);
  if (library == nullptr)
    return {};
  if (!library->recorded) {
    // Without a build id, only the kernel can tell that the file has been replaced.
    const bool asks_kernel = !library->name.starts_with('/') || library->build_id.empty();
    std::string path = asks_kernel ? mapped_file(library->begin) : library->name;
    constexpr std::string_view kGone = " (deleted)";
    struct stat status {};
    if (path.ends_with(kGone))
      path.resize(path.size() - kGone.size());
    else
      stat(path.c_str(), &status);
    library->recorded = file_.add(
        record::Library{file_.add_text(path), file_.add_text(library->build_id), status.st_mtime});
  }
  return {library->recorded, static_cast<std::uint32_t>(address - library->bias)};
}

}  // namespace gsig::observe
