// The private, writable memory of the copy, in which any pointer to the heap must lie.
#pragma once

#include <functional>
#include <vector>

#include "observe/heap/address.hpp"

namespace gsig::observe::heap {

struct Mapping : Range {
  enum class Kind { file, anonymous, program_break };
  Kind kind = Kind::file;
};

class MemoryMap {
 public:
  // It must come before the copy allocates, so that it has none of the copy's own memory.
  MemoryMap();
  MemoryMap(const MemoryMap&) = delete;
  MemoryMap& operator=(const MemoryMap&) = delete;
  ~MemoryMap();

  // By address. Empty without /proc.
  [[nodiscard]] const std::vector<Mapping>& mappings() const { return mappings_; }
  [[nodiscard]] std::size_t page_size() const { return page_size_; }

  // Visits the part of the range in each page that has ever been written to. Reading the others
  // could take very long, as programs reserve gigabytes.
  void for_each_used_page(Range range, const std::function<void(Range)>& visit) const;

 private:
  std::vector<Mapping> mappings_;
  std::size_t page_size_;
  int page_table_;
};

}  // namespace gsig::observe::heap
