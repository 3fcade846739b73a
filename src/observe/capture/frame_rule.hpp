// Reads from a function's unwind table how to step from its frame to its caller's, on x86-64.
#pragma once

#include <cstdint>

namespace gsig::observe {

struct FrameRule {
  enum class Base : std::uint8_t { stack_pointer, frame_pointer, outermost, unusual };

  Base base = Base::stack_pointer;
  // Both are relative to the top. 0 means that the value is not in this frame.
  std::int8_t return_address_at = 0;
  std::int16_t frame_pointer_at = 0;
  std::int32_t size = 0;  // The top of the frame lies this far above the base register.
};

[[nodiscard, gnu::cold]] FrameRule read_frame_rule(std::uintptr_t return_address);

}  // namespace gsig::observe
