#include "host/redirection.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace gsig::host {

Redirection::Redirection(const Library& host, const FunctionTable& targets)
    : protection_{host.image.code_protection()} {
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    Patch& patch = patches_[i];
    patch.entry = static_cast<std::byte*>(host.functions.addresses[i]);
    patch.room = host.sizes[i];
    patch.jump = jump(patch.entry, targets.addresses[i]);
    patch.original.append_bytes(patch.entry, patch.jump.size());
  }
}

Outcome Redirection::check() const {
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    if (patches_[i].jump.size() > patches_[i].room)
      return Outcome::refusal("libgobject's %s is too short to hold a jump", kFunctionNames[i]);
  }
  return Outcome::success();
}

Outcome Redirection::unprotect() const {
  if (set_protection(protection_ | PROT_WRITE))
    return Outcome::success();
  return Outcome::refusal(
      "the system does not allow libgobject's code to be changed (mprotect: %s)",
      std::strerror(errno));
}

Outcome Redirection::protect() const {
  if (set_protection(protection_))
    return Outcome::success();
  return Outcome::refusal("libgobject's code could not be made read-only again (mprotect: %s)",
                          std::strerror(errno));
}

void Redirection::apply() const {
  for (const Patch& patch : patches_)
    overwrite(patch.entry, patch.jump);
}

void Redirection::undo() const {
  for (const Patch& patch : patches_)
    overwrite(patch.entry, patch.original);
}

bool Redirection::set_protection(int protection) const {
  const auto [first, last] = std::minmax_element(
      patches_.begin(), patches_.end(),
      [](const Patch& left, const Patch& right) { return left.entry < right.entry; });
  const auto page_size = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  std::byte* begin = first->entry - reinterpret_cast<std::uintptr_t>(first->entry) % page_size;
  const std::byte* end = last->entry + last->room;
  return mprotect(begin, static_cast<std::size_t>(end - begin), protection) == 0;
}

}  // namespace gsig::host
