#include "observe/capture/raw_stack.hpp"

#include <link.h>

#include <algorithm>

namespace gsig::observe {
namespace {

std::uint64_t count_unloadings() {
  std::uint64_t count = 0;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, void* result) {
        *static_cast<std::uint64_t*>(result) = info->dlpi_subs;
        return 1;
      },
      &count);
  return count;
}

// The leaf lock guards both.
constinit Unwinder raw_unwinder;
constinit std::uint64_t known_unloadings = 0;

}  // namespace

RawStack RawStack::here(Runtime& runtime) {
  const std::uint64_t unloadings = count_unloadings();
  RawStack stack;
  std::array<StackFrame, std::tuple_size_v<decltype(return_addresses)>> space;
  const Runtime::LeafLock lock{runtime};
  if (std::exchange(known_unloadings, unloadings) != unloadings)
    raw_unwinder.forget();
  std::ranges::transform(raw_unwinder.walk(space), stack.return_addresses.begin(),
                         &StackFrame::return_address);
  return stack;
}

record::Ref<record::Stack> RawStack::record(Recorder& recorder) const {
  return recorder.stack_of({return_addresses.begin(), std::ranges::find(return_addresses, 0)});
}

}  // namespace gsig::observe
