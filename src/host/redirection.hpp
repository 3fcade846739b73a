// Writes a jump over the start of each of the host's signal functions, and can take them all back.
//
// Invariants:
//  - Only this process's private copy of the pages changes, never the file.
//  - The pages stay executable throughout. Under a policy against writable code, unprotect() fails
//    and has changed nothing; no other way is tried.
//  - apply() and undo() come between unprotect() and protect(), and cannot fail.
#pragma once

#include <array>
#include <cstddef>

#include "host/jump.hpp"
#include "host/library.hpp"
#include "host/outcome.hpp"

namespace gsig::host {

class Redirection {
 public:
  // `host` must define every function.
  Redirection(const Library& host, const FunctionTable& targets);

  // Whether each jump fits inside its function.
  Outcome check() const;

  Outcome unprotect() const;
  Outcome protect() const;
  void apply() const;
  void undo() const;

 private:
  struct Patch {
    std::byte* entry = nullptr;
    std::size_t room = 0;
    Code jump;
    Code original;
  };

  [[nodiscard]] bool set_protection(int protection) const;

  std::array<Patch, kFunctionCount> patches_;
  int protection_;
};

}  // namespace gsig::host
