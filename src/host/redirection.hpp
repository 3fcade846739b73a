// Writes a jump over the start of each of the host's signal functions, and can take them all back.
//
// Invariants:
//  - Only this process's private copy of the pages changes, never the file.
//  - The pages stay executable throughout. Under a policy against writable code, unprotect() fails
//    and has changed nothing; no other way is tried.
//  - The steps come in the order in which they are declared. undo() cannot fail, and may follow
//    apply() whether that succeeded or not.
#pragma once

#include <array>
#include <cstddef>

#include "host/jump.hpp"
#include "host/library.hpp"
#include "host/outcome.hpp"
#include "host/page_copy.hpp"

namespace gsig::host {

class Redirection {
 public:
  // `host` must define every function.
  Redirection(const Library& host, const FunctionTable& targets);

  // Whether each jump fits inside its function.
  Outcome check() const;

  Outcome unprotect() const;
  // Whether the pages are as in the file, and so free of others' breakpoints and jumps.
  Outcome compare_with_file();
  Outcome apply();
  void undo() const;
  Outcome protect() const;

 private:
  struct Patch {
    std::byte* entry = nullptr;
    std::size_t room = 0;
    Code jump;
    Code original;
  };

  [[nodiscard]] bool set_protection(int protection) const;

  std::array<Patch, kFunctionCount> patches_;
  std::array<PageCopy::Bytes, kFunctionCount> overwritten_;  // In the order of their addresses.
  PageCopy copy_;
  int protection_;
};

}  // namespace gsig::host
