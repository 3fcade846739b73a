#include "observe/capture/unwind.hpp"

#include <unwind.h>

#include <algorithm>

#include "observe/runtime/key.hpp"

namespace gsig::observe {
namespace {

std::span<StackFrame> walk_with_libgcc(std::span<StackFrame> frames) {
  std::span<StackFrame> rest = frames;
  const auto step = [](_Unwind_Context* context, void* argument) {
    auto& unfilled = *static_cast<std::span<StackFrame>*>(argument);
    if (unfilled.empty() || _Unwind_GetIP(context) == 0)
      return _URC_END_OF_STACK;
    unfilled.front() = {_Unwind_GetIP(context), _Unwind_GetCFA(context)};
    unfilled = unfilled.subspan(1);
    return _URC_NO_REASON;
  };
  _Unwind_Backtrace(step, &rest);
  return frames.first(frames.size() - rest.size());
}

[[maybe_unused, gnu::no_sanitize_address]] std::uintptr_t load(std::uintptr_t address) {
  return *reinterpret_cast<const std::uintptr_t*>(address);
}

}  // namespace

[[gnu::always_inline]] inline const FrameRule& Unwinder::rule_for(std::uintptr_t return_address) {
  KnownRule& known = rules_[(return_address ^ return_address >> 13) % rules_.size()];
  if (known.return_address != return_address) [[unlikely]]
    known = {return_address, read_frame_rule(return_address)};
  return known.rule;
}

[[gnu::noinline]] std::span<StackFrame> Unwinder::walk(std::span<StackFrame> frames,
                                                       std::span<const Libraries::Range> ends) {
  const auto is_last = [&](const StackFrame& frame) {
    for (const Libraries::Range& range : ends) {
      if (range.holds(frame.return_address))
        return true;
    }
    return false;
  };
#if defined(__x86_64__) && defined(__LP64__)
  // Asking for this function's frame gives it one: the caller's frame pointer, then the return.
  const std::uintptr_t own_frame = word(__builtin_frame_address(0));
  std::uintptr_t frame_pointer = load(own_frame);
  StackFrame frame{load(own_frame + 8), own_frame + 16};
  for (std::size_t count = 0; count < frames.size();) {
    frames[count++] = frame;
    const FrameRule& rule = rule_for(frame.return_address);
    if (rule.base == FrameRule::Base::outermost || count == frames.size() || is_last(frame))
      return frames.first(count);
    const std::uintptr_t top =
        (rule.base == FrameRule::Base::frame_pointer ? frame_pointer : frame.stack_pointer) +
        rule.size;
    if (rule.base == FrameRule::Base::unusual || top <= frame.stack_pointer)
      break;
    if (rule.frame_pointer_at != 0)
      frame_pointer = load(top + rule.frame_pointer_at);
    frame = {load(top + rule.return_address_at), top};
    if (frame.return_address == 0)
      return frames.first(count);
  }
#endif
  const std::span<StackFrame> all = walk_with_libgcc(frames);
  const auto last = std::find_if(all.begin(), all.end(), is_last);
  return {all.begin(), last != all.end() ? last + 1 : last};
}

}  // namespace gsig::observe
