// A few words that together identify something, and tables that are looked up by them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <type_traits>
#include <unordered_map>

#include "protocol/records.hpp"

namespace gsig::observe {

template <std::size_t size>
using Key = std::array<std::uintptr_t, size>;

template <typename T>
[[nodiscard]] std::uintptr_t word(T value) {
  if constexpr (std::is_pointer_v<T>)
    return reinterpret_cast<std::uintptr_t>(value);
  else if constexpr (std::is_class_v<T>)
    return value.offset;
  else
    return static_cast<std::uintptr_t>(value);
}

template <typename... Parts>
[[nodiscard]] Key<sizeof...(Parts)> key(Parts... parts) {
  return {word(parts)...};
}

// The arrays' own operator calls memcmp().
template <std::size_t size>
[[nodiscard]] bool are_equal(const Key<size>& left, const Key<size>& right) {
  return std::equal(left.begin(), left.end(), right.begin(), std::equal_to<>{});
}

// A hash that is taken a word at a time.
struct RunningHash {
  void add(std::uintptr_t part) {
    value = (value ^ part) * 0x9e37'79b9'7f4a'7c15;
    value ^= value >> 32;
  }

  std::uint64_t value = 0;
};

struct HashWords {
  std::uint64_t operator()(std::span<const std::uintptr_t> words) const {
    RunningHash hash;
    for (const std::uintptr_t part : words) {
      hash.add(part);
    }
    return hash.value;
  }
};

template <std::size_t size, typename Value>
using Table = std::unordered_map<Key<size>, Value, HashWords>;

// The value for `wanted`, which `make` gives the first time.
template <typename Map, typename Make>
auto& intern(Map& map, const typename Map::key_type& wanted, Make make) {
  auto found = map.find(wanted);
  if (found == map.end())
    found = map.emplace(wanted, make()).first;
  return found->second;
}

// What has been looked up lately, in a fixed space. A thread that has its own needs no lock for it.
template <std::size_t size, typename Value, std::size_t slots = 256>
class RecentCache {
 public:
  // A value that is false is not kept.
  template <typename Find>
  Value get(const Key<size>& wanted, Find find) {
    auto& [known, value] = slots_[HashWords{}(wanted) % slots];
    if (!value || !are_equal(known, wanted)) [[unlikely]] {
      value = find();
      known = wanted;
    }
    return value;
  }

  void clear() { slots_.fill({}); }

 private:
  std::array<std::pair<Key<size>, Value>, slots> slots_{};
};

}  // namespace gsig::observe
