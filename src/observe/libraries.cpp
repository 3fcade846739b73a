#include "observe/libraries.hpp"

#include <link.h>
#include <sys/stat.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <utility>

namespace gsig::observe {
namespace {

using Library = Libraries::Library;

int append_library(dl_phdr_info* info, std::size_t /*size*/, void* libraries) {
  Library library{{UINTPTR_MAX, 0}, info->dlpi_addr, info->dlpi_name, {}};
  for (const auto& segment : std::span{info->dlpi_phdr, info->dlpi_phnum}) {
    if (segment.p_type != PT_LOAD)
      continue;
    const std::uintptr_t begin = library.bias + segment.p_vaddr;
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

bool Libraries::update() {
  using Counts = std::pair<std::uint64_t, std::uint64_t>;
  Counts counts;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, void* result) {
        *static_cast<Counts*>(result) = {info->dlpi_adds, info->dlpi_subs};
        return 1;
      },
      &counts);
  if (counts != Counts{loads_, unloads_})
    reload();
  loads_ = counts.first;
  return std::exchange(unloads_, counts.second) != counts.second;
}

void Libraries::reload() {
  std::vector<Library> current;
  dl_iterate_phdr(append_library, &current);
  std::sort(current.begin(), current.end(),
            [](const Library& left, const Library& right) { return left.begin < right.begin; });
  for (Library& library : current) {
    const Library* known = find(library.begin);
    if (known != nullptr && known->bias == library.bias && known->name == library.name)
      library.recorded = known->recorded;
  }
  loaded_ = std::move(current);
}

Library* Libraries::find(std::uintptr_t address) {
  const auto found = std::partition_point(
      loaded_.begin(), loaded_.end(), [&](const Library& other) { return other.end <= address; });
  return found != loaded_.end() && found->holds(address) ? &*found : nullptr;
}

Libraries::Range Libraries::range_around(std::uintptr_t address) {
  const Range* library = address != 0 ? find(address) : nullptr;
  return library != nullptr ? *library : Range{};
}

record::Code Libraries::locate(std::uintptr_t address) {
  Library* library = find(address);
  if (library == nullptr)
    return {};
  if (!library->recorded) {
    const std::string path =
        library->name.starts_with('/') ? library->name : mapped_file(library->begin);
    struct stat status {};
    stat(path.c_str(), &status);
    library->recorded = ledger_.add(record::Library{ledger_.add_text(path), status.st_mtime});
  }
  return {library->recorded, static_cast<std::uint32_t>(address - library->bias)};
}

}  // namespace gsig::observe
