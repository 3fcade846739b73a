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

[[gnu::no_sanitize_address]] std::uintptr_t load(std::uintptr_t address) {
  return *reinterpret_cast<const std::uintptr_t*>(address);
}

}  // namespace

[[gnu::always_inline]] inline const FrameRule& Unwinder::rule_for(std::uintptr_t return_address) {
  KnownRule& known = rules_[(return_address ^ return_address >> 13) % rules_.size()];
  if (known.return_address != return_address) [[unlikely]]
    known = {return_address, read_frame_rule(return_address)};
  return known.rule;
}

template <typename IsLast>
[[gnu::always_inline]] inline Unwinder::Walk Unwinder::follow_rules(StackMark mark,
                                                                    std::span<StackFrame> frames,
                                                                    IsLast is_last) {
  std::uintptr_t frame_pointer = mark.frame_pointer;
  StackFrame frame{mark.return_address, mark.stack_pointer};
  std::size_t count = 0;
  Trail& trail = trails_[HashWords{}(key(mark.stack_pointer)) % trails_.size()];
  while (frame.return_address != 0 && count < frames.size()) {
    KnownRule& expected = trail[count % trail.size()];
    if (expected.return_address != frame.return_address) [[unlikely]]
      expected = {frame.return_address, rule_for(frame.return_address)};
    const FrameRule& rule = expected.rule;
    frames[count++] = frame;
    if (rule.base == FrameRule::Base::outermost || count == frames.size() || is_last(frame))
      break;
    const std::uintptr_t top =
        (rule.base == FrameRule::Base::frame_pointer ? frame_pointer : frame.stack_pointer) +
        rule.size;
    if (rule.base == FrameRule::Base::unusual || top <= frame.stack_pointer)
      return {frames.first(count), false};
    if (rule.frame_pointer_at != 0)
      frame_pointer = load(top + rule.frame_pointer_at);
    frame = {load(top + rule.return_address_at), top};
  }
  return {frames.first(count), count != 0};
}

std::uintptr_t function_of(const StackFrame& frame) {
  return word(_Unwind_FindEnclosingFunction(reinterpret_cast<void*>(frame.return_address)));
}

void Unwinder::forget() {
  rules_.fill({});
  trails_.fill({});
}

std::span<StackFrame> Unwinder::walk_from(StackMark mark, std::span<StackFrame> frames) {
  return follow_rules(mark, frames, [](const StackFrame&) { return false; }).frames;
}

[[gnu::noinline]] std::span<StackFrame> Unwinder::walk(std::span<StackFrame> frames,
                                                       std::span<const Range> ends) {
  const auto is_last = [&](const StackFrame& frame) {
    for (const Range& range : ends) {
      if (range.holds(frame.return_address))
        return true;
    }
    return false;
  };
  if (const Walk fast = follow_rules(StackMark::of_caller(), frames, is_last); fast.is_whole)
    return fast.frames;
  const std::span<StackFrame> all = walk_with_libgcc(frames);
  const auto last = std::find_if(all.begin(), all.end(), is_last);
  return {all.begin(), last != all.end() ? last + 1 : last};
}

}  // namespace gsig::observe
