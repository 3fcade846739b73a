#include "observe/heap/memory_map.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string_view>

#include "observe/heap/process_copy.hpp"

namespace gsig::observe::heap {
namespace memory_map {
namespace {

constexpr std::size_t kLongestList = 64 << 20;

// In an entry of /proc/self/pagemap.
constexpr std::uint64_t kPresentOrSwapped = std::uint64_t{3} << 62;
constexpr std::uint64_t kGuard = std::uint64_t{1} << 58;

std::string_view take_until(std::string_view& text, char end) {
  const std::string_view taken = text.substr(0, text.find(end));
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(end, taken.size())));
  return taken;
}

Address take_address(std::string_view& text, char end) {
  const std::string_view digits = take_until(text, end);
  Address address = 0;
  std::from_chars(digits.begin(), digits.end(), address, 16);
  return address;
}

std::optional<Mapping> parse(std::string_view line) {
  Mapping mapping{{take_address(line, '-'), take_address(line, ' ')}};
  const std::string_view access = take_until(line, ' ');
  for (int field = 0; field < 3; ++field) {
    take_until(line, ' ');
  }
  // To read a device's memory may do anything.
  if (!access.starts_with("rw") || !access.ends_with('p') || line.starts_with("/dev/"))
    return std::nullopt;
  if (line == "[heap]")
    mapping.kind = Mapping::Kind::program_break;
  else if (line.empty() || line.starts_with('['))
    mapping.kind = Mapping::Kind::anonymous;
  return mapping;
}

}  // namespace
}  // namespace memory_map

MemoryMap::MemoryMap()
    : page_size_{static_cast<std::size_t>(getpagesize())},
      page_table_{open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC)} {
  const SharedPages buffer{memory_map::kLongestList};
  const int list = open("/proc/self/maps", O_RDONLY | O_CLOEXEC);
  if (list < 0 || buffer.as<char>() == nullptr)
    return;
  std::size_t size = 0;
  for (ssize_t got = 0;
       (got = read(list, buffer.as<char>() + size, memory_map::kLongestList - size)) > 0;) {
    size += got;
  }
  close(list);
  for (std::string_view text{buffer.as<char>(), size}; !text.empty();) {
    const std::optional<Mapping> next = memory_map::parse(memory_map::take_until(text, '\n'));
    if (!next)
      continue;
    // The kernel may list one block of malloc's in several parts.
    if (!mappings_.empty() && mappings_.back().end == next->begin &&
        mappings_.back().kind == next->kind)
      mappings_.back().end = next->end;
    else
      mappings_.push_back(*next);
  }
}

MemoryMap::~MemoryMap() { close(page_table_); }

void MemoryMap::for_each_used_page(Range range, const std::function<void(Range)>& visit) const {
  std::array<std::uint64_t, 256> entries{};
  for (Address page = range.begin / page_size_; page * page_size_ < range.end;) {
    const std::size_t count =
        std::min<std::size_t>(entries.size(), (range.end - 1) / page_size_ + 1 - page);
    const auto size = static_cast<ssize_t>(count * sizeof(entries[0]));
    if (pread(page_table_, entries.data(), size, static_cast<off_t>(page * sizeof(entries[0]))) !=
        size)
      entries.fill(memory_map::kPresentOrSwapped);
    for (std::size_t index = 0; index < count; ++index, ++page) {
      if ((entries[index] & memory_map::kPresentOrSwapped) != 0 &&
          (entries[index] & memory_map::kGuard) == 0)
        visit({std::max(range.begin, page * page_size_),
               std::min(range.end, (page + 1) * page_size_)});
    }
  }
}

}  // namespace gsig::observe::heap
