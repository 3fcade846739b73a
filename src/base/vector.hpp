// A growable array of trivially copyable values, the first `kInline` of which need no allocation.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "base/memory.hpp"

namespace gsig {

template <typename T, std::size_t kInline = 0>
class Vector {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Vector() = default;
  Vector(Vector&& other) noexcept
      : heap_(std::exchange(other.heap_, nullptr)),
        size_(std::exchange(other.size_, 0)),
        capacity_(std::exchange(other.capacity_, kInline)) {
    if (heap_ == nullptr)
      std::copy_n(other.inline_.data(), size_, inline_.data());
  }
  Vector& operator=(Vector&&) = delete;
  ~Vector() {
    if (heap_ != nullptr)
      deallocate(heap_);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* begin() { return heap_ != nullptr ? heap_ : inline_.data(); }
  T* end() { return begin() + size_; }
  [[nodiscard]] const T* begin() const { return heap_ != nullptr ? heap_ : inline_.data(); }
  [[nodiscard]] const T* end() const { return begin() + size_; }
  T& operator[](std::size_t index) { return begin()[index]; }
  const T& operator[](std::size_t index) const { return begin()[index]; }

  void push_back(T value) {
    if (size_ == capacity_)
      grow();
    begin()[size_++] = value;
  }
  T pop_back() { return begin()[--size_]; }

 private:
  void grow() {
    capacity_ = std::max<std::size_t>(2 * capacity_, 4);
    T* larger = allocate<T>(capacity_);
    std::copy(begin(), end(), larger);
    deallocate(std::exchange(heap_, larger));
  }

  T* heap_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = kInline;
  std::array<T, kInline> inline_;
};

}  // namespace gsig
