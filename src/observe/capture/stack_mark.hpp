// A point in a thread's stack, from which any thread can unwind it later, for as long as the
// function at that point has not returned. Taking one costs three stores.
#pragma once

#include <cstdint>

namespace gsig::observe {

struct StackMark {
  std::uintptr_t return_address = 0;  // 0 on processors other than x86-64.
  std::uintptr_t stack_pointer = 0;
  std::uintptr_t frame_pointer = 0;

  // Marks the function that has called the one into which this is inlined.
  [[nodiscard, gnu::always_inline, gnu::no_sanitize_address]] static StackMark of_caller() {
    // Asking for a function's frame gives it one: the caller's frame pointer, then the return.
    const auto* frame = static_cast<const std::uintptr_t*>(__builtin_frame_address(0));
#if defined(__x86_64__) && defined(__LP64__)
    return {frame[1], reinterpret_cast<std::uintptr_t>(frame + 2), frame[0]};
#else
    return {0, reinterpret_cast<std::uintptr_t>(frame), 0};
#endif
  }
};

}  // namespace gsig::observe
