// An address in a function's stack frame, and whether that function has returned.
//
// The frame ends in its return address. That word stays as it is for as long as the function runs,
// and the caller's next call overwrites it.
#pragma once

#include <optional>

#include "observe/capture/recorder.hpp"

namespace gsig::observe {

class LocalVariable {
 public:
  // Nothing unless the address is in a frame of the calling thread. It needs the module's lock.
  [[nodiscard]] static std::optional<LocalVariable> at(std::uintptr_t address, Recorder& recorder);

  // Any thread may ask.
  [[nodiscard]] bool is_gone() const;
  // It starts with the function that has the variable.
  [[nodiscard]] record::Ref<record::Stack> owner() const { return owner_; }

 private:
  std::uintptr_t frame_end_ = 0;
  std::uintptr_t return_address_ = 0;
  record::Ref<record::Stack> owner_;
};

}  // namespace gsig::observe
