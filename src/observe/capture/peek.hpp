// Reads memory that may not be mapped. Each read is a system call.
#pragma once

#include <sys/uio.h>
#include <unistd.h>

#include <cstdint>
#include <optional>
#include <span>

namespace gsig::observe {

// False unless all of it can be read. It may change errno.
[[nodiscard]] inline bool peek(std::uintptr_t address, std::span<char> copy) {
  const iovec to{copy.data(), copy.size()};
  const iovec from{reinterpret_cast<void*>(address), copy.size()};
  return process_vm_readv(getpid(), &to, 1, &from, 1, 0) == static_cast<ssize_t>(copy.size());
}

// Nothing unless all of it can be read. It may change errno.
template <typename T>
[[nodiscard]] std::optional<T> peek(std::uintptr_t address) {
  T value{};
  if (!peek(address, {reinterpret_cast<char*>(&value), sizeof value}))
    return std::nullopt;
  return value;
}

}  // namespace gsig::observe
