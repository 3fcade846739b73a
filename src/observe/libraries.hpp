// Says which file of the observed process an address belongs to.
//
// Invariant: it never calls dladdr() or dlsym(). They take the lock under which the loader runs
// constructors, and constructors connect signals.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "observe/ledger.hpp"

namespace gsig::observe {

class Libraries {
 public:
  struct Range {
    std::uintptr_t begin = 0;
    std::uintptr_t end = 0;

    [[nodiscard]] bool holds(std::uintptr_t address) const { return address - begin < end - begin; }
  };

  struct Library : Range {
    std::uintptr_t bias = 0;
    std::string name;
    record::Ref<record::Library> recorded;
  };

  explicit Libraries(Ledger ledger) : ledger_{ledger} {}

  // Catches up with the loader. True if a library was unloaded, so that addresses changed meaning.
  [[nodiscard]] bool update();

  [[nodiscard]] Library* find(std::uintptr_t address);       // Valid until the next update().
  [[nodiscard]] Range range_around(std::uintptr_t address);  // Empty outside every library.
  [[nodiscard]] record::Code locate(std::uintptr_t address);

 private:
  void reload();

  Ledger ledger_;
  std::vector<Library> loaded_;  // By address.
  std::uint64_t loads_ = 0;
  std::uint64_t unloads_ = 0;
};

}  // namespace gsig::observe
