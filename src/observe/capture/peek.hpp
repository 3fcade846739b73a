// Reads memory that may not be mapped. Each read is a system call.
#pragma once

#include <sys/uio.h>
#include <unistd.h>

#include <cstdint>
#include <optional>

namespace gsig::observe {

// Nothing unless all of it can be read. It may change errno.
template <typename T>
[[nodiscard]] std::optional<T> peek(std::uintptr_t address) {
  T value{};
  const iovec to{&value, sizeof value};
  const iovec from{reinterpret_cast<void*>(address), sizeof value};
  if (process_vm_readv(getpid(), &to, 1, &from, 1, 0) != static_cast<ssize_t>(sizeof value))
    return std::nullopt;
  return value;
}

}  // namespace gsig::observe
