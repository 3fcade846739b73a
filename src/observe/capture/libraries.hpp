// Says which file of the observed process an address belongs to.
//
// Invariant: it never calls dladdr() or dlsym(). They take the lock under which the loader runs
// constructors, and constructors connect signals.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "observe/capture/range.hpp"
#include "protocol/places.hpp"
#include "protocol/shared_file.hpp"

namespace gsig::observe {

class Libraries {
 public:
  struct Library : Range {
    std::uintptr_t bias = 0;
    std::string name;  // The loader's, so it is empty for the program.
    std::string build_id;
    record::Ref<record::Library> recorded;
  };

  explicit Libraries(const SharedFile& file) : file_{file} {}

  // After an unloading, addresses may have changed their meaning.
  enum class Change { none, loaded, unloaded };
  // Catches up with the loader.
  [[nodiscard]] Change update();

  [[nodiscard]] std::span<const Library> all() const { return loaded_; }
  [[nodiscard]] Library* find(std::uintptr_t address);       // Valid until the next update().
  [[nodiscard]] Range range_around(std::uintptr_t address);  // Empty outside every library.
  [[nodiscard]] record::Code locate(std::uintptr_t address);

 private:
  void reload();

  const SharedFile& file_;
  std::vector<Library> loaded_;  // By address.
  std::uint64_t loads_ = 0;
  std::uint64_t unloads_ = 0;
};

}  // namespace gsig::observe
