// Multiplicative hashing. The high bits of a hash are the good ones, so tables index with those.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace gsig {

using Hash = std::uint64_t;

constexpr Hash hash_word(std::uint64_t word) {
  constexpr Hash kGoldenRatio = 0x9e3779b97f4a7c15;
  return word * kGoldenRatio;
}

inline std::uintptr_t address_of(const void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

constexpr Hash hash_more(Hash hash, std::uint64_t word) {
  return hash_word((hash << 32 | hash >> 32) ^ word);
}

inline Hash hash_text(Hash hash, std::string_view text) {
  constexpr std::size_t kStep = sizeof(std::uint64_t);
  const auto word_at = [&](std::size_t offset) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + offset, kStep);
    return word;
  };
  if (text.size() < kStep) {
    std::uint64_t word = 0;
    for (const char c : text)
      word = word << 8 | static_cast<unsigned char>(c);
    return hash_more(hash, word);
  }
  for (std::size_t offset = 0; offset + kStep < text.size(); offset += kStep)
    hash = hash_more(hash, word_at(offset));
  return hash_more(hash, word_at(text.size() - kStep));
}

}  // namespace gsig
