// Reads the calling thread's return addresses, fast enough to do so at every connect.
//
// libgcc interprets each frame's unwind table anew at every step. On x86-64 this does so once for
// each return address and keeps the rule; libgcc takes over for any stack with an unusual frame.
// (libunwind has such a cache, but keeps descriptors open and replaces the C++ unwinder.)
//
// Invariant: forget() is called after a library is unloaded and before the next walk.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "observe/capture/frame_rule.hpp"
#include "observe/capture/range.hpp"
#include "observe/capture/stack_mark.hpp"

namespace gsig::observe {

struct StackFrame {
  std::uintptr_t return_address;
  std::uintptr_t stack_pointer;  // Of the function that is returned to.
};

// The address of the function that is returned to, or 0.
[[nodiscard]] std::uintptr_t function_of(const StackFrame& frame);

class Unwinder {
 public:
  // Fills `frames` from the innermost outwards, and returns the part that it filled. A frame that
  // returns into one of `ends` is the last.
  [[nodiscard]] std::span<StackFrame> walk(std::span<StackFrame> frames,
                                           std::span<const Range> ends = {});
  // For any thread that stands still. It ends at an unusual frame.
  [[nodiscard]] std::span<StackFrame> walk_from(StackMark mark, std::span<StackFrame> frames);
  void forget();

 private:
  struct KnownRule {
    std::uintptr_t return_address = 0;
    FrameRule rule;
  };

  // The rules that a walk has followed, from the innermost frame. The next walk that starts at the
  // same position mostly meets the same frames. Finding their rules in a row halves its time, since
  // no step has to wait for a search by the return address that the last one has read.
  using Trail = std::array<KnownRule, 48>;

  struct Walk {
    std::span<StackFrame> frames;
    bool is_whole;
  };

  template <typename IsLast>
  [[nodiscard]] Walk follow_rules(StackMark mark, std::span<StackFrame> frames, IsLast is_last);
  [[nodiscard]] const FrameRule& rule_for(std::uintptr_t return_address);

  std::array<KnownRule, 8192> rules_;  // By the return address.
  std::array<Trail, 256> trails_;      // By the stack pointer at the start.
};

}  // namespace gsig::observe
