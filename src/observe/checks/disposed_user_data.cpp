// A handler is about to be called for an object that has been destroyed, but is still referenced.

#include <algorithm>

#include "observe/runtime/listeners.hpp"
#include "observe/state/handler_data.hpp"

namespace gsig::observe::checks::disposed_user_data {
namespace {

constexpr std::size_t kFramesWalked = 256;

// While objects are being destroyed, they tell each other so in any order, and expect as much. The
// object's own dispose may not even have returned.
bool is_in_teardown(Recorder& recorder) {
  std::array<StackFrame, kFramesWalked> space;
  return std::ranges::any_of(recorder.unwind(space), [](const StackFrame& frame) {
    const std::uintptr_t function = function_of(frame);
    return function == word(&g_object_run_dispose) || function == word(&g_object_unref);
  });
}

[[gnu::cold]] void judge(Runtime& runtime, const LiveHandler& handler, const Borrowed& borrowed) {
  const Runtime::Lock lock{runtime};
  const Datum& datum = *borrowed.datum;
  if (datum.fate != Datum::Fate::alive || !still_borrows(handler, borrowed) ||
      is_in_teardown(runtime.recorder))
    return;
  runtime.findings.raise(record::Kind::disposed_user_data,
                         key(handler.stack, datum.disposal, handler.callee),
                         [&](Evidence& evidence) {
                           evidence.about(handler)
                               .place("connected", handler.stack)
                               .place("destroyed", datum.disposal)
                               .place("emitted", runtime.here())
                               .add("data_type", g_type_name(datum.disposed_type));
                           describe_data(evidence, handler, borrowed);
                         });
}

}  // namespace

void start(Runtime& runtime) {
  follow_handler_data(runtime);
  runtime.events.call_began.listen([&runtime](const Level& call) {
    if (call.handler == nullptr)
      return;
    for (const Borrowed& borrowed : call.handler->borrowed) {
      // Whoever connects to an object that is destroyed already knows what it is.
      if (borrowed.datum && call.handler_id <= borrowed.datum->disposed_after) [[unlikely]]
        return judge(runtime, *call.handler, borrowed);
    }
  });
}

}  // namespace gsig::observe::checks::disposed_user_data
