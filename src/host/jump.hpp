// The machine code that diverts a function. All that attaching knows of instruction sets is here.
//
// Invariants:
//  - A jump changes no register that carries an argument, and does not touch the stack.
//  - An entry that was a landing pad for indirect branches (CET, BTI) remains one.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <span>

namespace gsig::host {

// A few bytes of code, held outside the place where they run.
class Code {
 public:
  template <typename T>
  void append(const T& value) {
    append_bytes(&value, sizeof value);
  }
  void append_bytes(const void* source, std::size_t size) {
    std::memcpy(bytes_.data() + size_, source, size);
    size_ += size;
  }

  [[nodiscard]] const std::byte* data() const { return bytes_.data(); }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::array<std::byte, 24> bytes_{};
  std::size_t size_ = 0;
};

// The code to write at `entry` so that calls arrive at `target`: a direct jump if that reaches.
[[nodiscard]] Code jump(const std::byte* entry, const void* target);

// Writes over a function's first bytes, which must be writable, and makes the change take effect.
void overwrite(std::byte* entry, const Code& code);

void flush_instruction_cache(std::span<std::byte> code);
[[nodiscard]] bool runs_under_valgrind();

}  // namespace gsig::host
