#include "host/redirection.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace gsig::host {

Redirection::Redirection(const Library& host, const FunctionTable& targets)
    : copy_{host.image, overwritten_}, protection_{host.image.code_protection()} {
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    Patch& patch = patches_[i];
    patch.entry = static_cast<std::byte*>(host.functions.addresses[i]);
    patch.room = host.sizes[i];
    patch.jump = jump(patch.entry, targets.addresses[i]);
    patch.original.append_bytes(patch.entry, patch.jump.size());
    overwritten_[i] = {patch.entry, patch.jump.size()};
  }
  std::sort(overwritten_.begin(), overwritten_.end(),
            [](PageCopy::Bytes left, PageCopy::Bytes right) { return left.data() < right.data(); });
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

// All of each page counts: once it is anonymous, the kernel would take the trap of a uprobe in it
// for the program's own.
Outcome Redirection::compare_with_file() {
  if (const Outcome read = copy_.read(); !read)
    return read;
  const std::byte* difference = copy_.first_difference();
  if (difference == nullptr)
    return Outcome::success();

  const auto distance = [difference](const Patch& patch) {
    const std::ptrdiff_t offset = difference - patch.entry;
    return static_cast<std::size_t>(offset) < patch.room ? 0 : std::abs(offset);
  };
  const auto* nearest = std::min_element(
      patches_.begin(), patches_.end(),
      [&](const Patch& left, const Patch& right) { return distance(left) < distance(right); });
  return Outcome::refusal(
      "libgobject's code differs from its file at %s%+td, as it does under a breakpoint of a "
      "debugger or tracer",
      kFunctionNames[nearest - patches_.begin()], difference - nearest->entry);
}

Outcome Redirection::apply() {
  if (const Outcome moved = copy_.move_in(); !moved)
    return moved;
  for (const Patch& patch : patches_)
    overwrite(patch.entry, patch.jump);
  return Outcome::success();
}

void Redirection::undo() const {
  for (const Patch& patch : patches_)
    overwrite(patch.entry, patch.original);
  copy_.move_out();
}

bool Redirection::set_protection(int protection) const {
  const PageCopy::Bytes pages = pages_between(overwritten_.front(), overwritten_.back());
  return mprotect(pages.data(), pages.size(), protection) == 0;
}

}  // namespace gsig::host
