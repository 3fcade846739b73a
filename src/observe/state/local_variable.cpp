#include "observe/state/local_variable.hpp"

#include <sys/auxv.h>

#include <algorithm>

#include "observe/capture/peek.hpp"
#include "observe/runtime/errno_guard.hpp"

namespace gsig::observe {
namespace local_variable {
namespace {

constexpr std::size_t kFramesWalked = 64;
constexpr std::uintptr_t kUsualStackSize = 8 << 20;

// The kernel puts its random bytes at the top of that stack, and maps nothing near it.
bool is_in_main_stack(std::uintptr_t address) {
  static const std::uintptr_t top = getauxval(AT_RANDOM);
  return top - address < kUsualStackSize;
}

[[gnu::no_sanitize_address]] std::uintptr_t word_at(std::uintptr_t address) {
  return *reinterpret_cast<const std::uintptr_t*>(address);
}

}  // namespace
}  // namespace local_variable

std::optional<LocalVariable> LocalVariable::at(std::uintptr_t address, Recorder& recorder) {
  if (address - word(__builtin_frame_address(0)) >= local_variable::kUsualStackSize)
    return std::nullopt;
  std::array<StackFrame, local_variable::kFramesWalked> space;
  const std::span<StackFrame> frames = recorder.unwind(space);
  const auto caller = std::ranges::find_if(
      frames, [&](const StackFrame& frame) { return frame.stack_pointer > address; });
  if (caller == frames.begin() || caller == frames.end())
    return std::nullopt;
  LocalVariable variable;
  variable.frame_end_ = caller->stack_pointer - sizeof address;
  variable.return_address_ = caller->return_address;
  // Other processors keep the return address elsewhere.
  if (local_variable::word_at(variable.frame_end_) != variable.return_address_)
    return std::nullopt;
  variable.owner_ =
      recorder.stack_of(std::array{caller[-1].return_address, caller->return_address});
  return variable;
}

bool LocalVariable::is_gone() const {
  const std::uintptr_t here = word(__builtin_frame_address(0));
  if (local_variable::is_in_main_stack(frame_end_))
    return local_variable::word_at(frame_end_) != return_address_;
  // The stack of another thread, or of a coroutine, may have been unmapped.
  const ErrnoGuard errno_guard;
  const std::optional<std::uintptr_t> last = peek<std::uintptr_t>(frame_end_);
  return last ? *last != return_address_ : peek<char>(here).has_value();
}

}  // namespace gsig::observe
