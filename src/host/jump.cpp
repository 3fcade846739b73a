#include "host/jump.hpp"

#include <algorithm>
#include <cstdint>

#include "host/architecture.h"

namespace gsig::host {
namespace {

// Valgrind runs translations of code, and does not notice a change to code mapped from a file. It
// takes requests through a sequence of instructions that does nothing on a real processor,
// where the answer is so 0.
using ValgrindRequest = std::array<std::uintptr_t, 6>;
constexpr std::uintptr_t kRunningOnValgrind = 0x1001;
constexpr std::uintptr_t kDiscardTranslations = 0x1002;

template <typename T>
T read(const std::byte* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

[[maybe_unused]] std::intptr_t distance(const void* from, const void* to) {
  return reinterpret_cast<std::intptr_t>(to) - reinterpret_cast<std::intptr_t>(from);
}

#if GSIGNAL_KNOWN_ARCHITECTURE && defined(__x86_64__)

void append_jump(Code& code, const std::byte* entry, const void* target) {
  constexpr std::uint32_t kEndbr64 = 0xfa1e0ff3;
  constexpr std::uint8_t kJmpRelative = 0xe9;
  constexpr std::array<std::uint8_t, 6> kJmpThroughNextWord{0xff, 0x25, 0, 0, 0, 0};

  if (read<std::uint32_t>(entry) == kEndbr64)
    code.append(kEndbr64);
  const std::intptr_t offset = distance(entry + code.size() + 5, target);
  if (offset == static_cast<std::int32_t>(offset)) {
    code.append(kJmpRelative);
    code.append(static_cast<std::int32_t>(offset));
  } else {
    code.append(kJmpThroughNextWord);
    code.append(target);
  }
}

std::uintptr_t ask_valgrind(const ValgrindRequest& request) {
  std::uintptr_t answer = 0;
  asm volatile(
      "rolq $3, %%rdi; rolq $13, %%rdi; rolq $61, %%rdi; rolq $51, %%rdi; xchgq %%rbx, %%rbx"
      : "+d"(answer)
      : "a"(request.data())
      : "cc", "memory");
  return answer;
}

#elif GSIGNAL_KNOWN_ARCHITECTURE && defined(__aarch64__)

void append_jump(Code& code, const std::byte* entry, const void* target) {
  constexpr std::uint32_t kBtiC = 0xd503245f;
  constexpr std::uint32_t kBtiJc = 0xd50324df;
  constexpr std::uint32_t kPaciasp = 0xd503233f;
  constexpr std::uint32_t kPacibsp = 0xd503237f;
  constexpr std::uint32_t kB = 0x14000000;
  constexpr std::uint32_t kBOffsetMask = 0x03ffffff;
  constexpr std::intptr_t kBReach = std::intptr_t{1} << 27;
  constexpr std::uint32_t kLdrX16AfterNext = 0x58000050;
  constexpr std::uint32_t kBrX16 = 0xd61f0200;  // `bti c` accepts a branch through x16.

  // The pac instructions are landing pads too, but would leave the return address signed.
  const auto first = read<std::uint32_t>(entry);
  if (first == kBtiC || first == kBtiJc || first == kPaciasp || first == kPacibsp)
    code.append(first == kBtiJc ? kBtiJc : kBtiC);
  const std::intptr_t offset = distance(entry + code.size(), target);
  if (offset >= -kBReach && offset < kBReach) {
    code.append(kB | (static_cast<std::uint32_t>(offset / 4) & kBOffsetMask));
  } else {
    code.append(kLdrX16AfterNext);
    code.append(kBrX16);
    code.append(target);
  }
}

std::uintptr_t ask_valgrind(const ValgrindRequest& request) {
  std::uintptr_t answer = 0;
  asm volatile(
      "mov x4, %1; mov x3, #0;"
      "ror x12, x12, #3; ror x12, x12, #13; ror x12, x12, #51; ror x12, x12, #61;"
      "orr x10, x10, x10; mov %0, x3"
      : "=r"(answer)
      : "r"(request.data())
      : "x3", "x4", "cc", "memory");
  return answer;
}

#else  // attach() refuses before it asks for a jump.

void append_jump(Code& /*code*/, const std::byte* /*entry*/, const void* /*target*/) {}
std::uintptr_t ask_valgrind(const ValgrindRequest& /*request*/) { return 0; }

#endif

}  // namespace

Code jump(const std::byte* entry, const void* target) {
  Code code;
  append_jump(code, entry, target);
  return code;
}

// ThreadSanitizer crashes when it sees a store to code, so these stores avoid memcpy() too.
[[gnu::no_sanitize_thread]] void overwrite(std::byte* entry, const Code& code) {
  // The first word goes in last and with one store, so that a thread that enters meanwhile does not
  // run half of a direct jump. The word may reach past the function, but never past its page.
  using Word = std::uint64_t;
  const bool is_aligned = reinterpret_cast<std::uintptr_t>(entry) % sizeof(Word) == 0;
  const std::size_t head = is_aligned ? std::min(code.size(), sizeof(Word)) : 0;
  for (std::size_t i = head; i < code.size(); ++i)
    static_cast<volatile std::byte*>(entry)[i] = code.data()[i];
  if (is_aligned) {
    auto word = read<Word>(entry);
    std::memcpy(&word, code.data(), head);
    *reinterpret_cast<volatile Word*>(entry) = word;
  }

  flush_instruction_cache({entry, code.size()});
}

void flush_instruction_cache(std::span<std::byte> code) {
  auto* begin = reinterpret_cast<char*>(code.data());
  __builtin___clear_cache(begin, begin + code.size());
  ask_valgrind({kDiscardTranslations, reinterpret_cast<std::uintptr_t>(begin), code.size()});
}

bool runs_under_valgrind() { return ask_valgrind({kRunningOnValgrind}) != 0; }

}  // namespace gsig::host
