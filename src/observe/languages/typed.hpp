// Looks behind the handlers of compiled languages: the slots of glibmm and of our own C++ header,
// gtk-rs's boxed closures, and Vala's blocks.
//
// Each has a thunk, which is a function made for the handler's type, and data that holds what it
// has captured. The command is asked for the layout of that data, once for each thunk.
#pragma once

#include <atomic>
#include <unordered_set>

#include "observe/capture/recorder.hpp"
#include "protocol/layouts.hpp"

namespace gsig::observe {

class TypedHandlers {
 public:
  TypedHandlers(const SharedFile& file, Recorder& recorder) : file_{file}, recorder_{recorder} {}

  struct Inspection {
    std::optional<Callable> callable{};
    // If it is not null, wait for it and inspect the handler again.
    record::LayoutRequest* question = nullptr;
  };

  // It needs the module's lock.
  [[nodiscard]] Inspection inspect(const HandlerDescription& handler, Target target);
  // The lock must not be held.
  void await(record::LayoutRequest& question);

 private:
  struct Boxed {
    std::uintptr_t thunk = 0;
    std::uintptr_t notifier = 0;
    std::uintptr_t data = 0;
  };

  [[nodiscard]] Boxed unbox(const HandlerDescription& handler, Target target);
  // Null if it is not worth asking.
  [[nodiscard]] record::LayoutRequest* question_about(const Boxed& boxed);

  const SharedFile& file_;
  Recorder& recorder_;
  Table<3, record::LayoutRequest*> questions_;
  std::unordered_set<std::uintptr_t> undescribed_;  // Libraries, by their records.
  std::atomic<bool> has_given_up_ = false;
};

}  // namespace gsig::observe
