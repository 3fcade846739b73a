// A handler is disconnected while another thread is inside it, and nothing will tell the program
// when its data may be freed. A C++ slot has a destroy notifier, but that is not its receiver's.

#include <unistd.h>

#include "observe/runtime/listeners.hpp"
#include "observe/state/handler_data.hpp"

namespace gsig::observe::checks::disconnect_while_running {
namespace {

bool keeps_its_data(const LiveHandler& handler) {
  if (handler.closure == nullptr)
    return handler.origin == HandlerOrigin::object || handler.destroy != nullptr;
  return handler.target.is_marshaller || handler.has_closure_notifiers;
}

}  // namespace

void start(Runtime& runtime) {
  runtime.events.disconnected.listen(
      [&runtime](const LiveHandler& handler, Removal why, pid_t running_on) {
        if (running_on == 0 || (why != Removal::by_id && why != Removal::by_match) ||
            (keeps_its_data(handler) && !has_typed_receiver(handler)))
          return;
        const auto here = runtime.here();
        // A disconnect must not seem to wait for the handler that is running.
        runtime.findings.raise(
            record::Kind::disconnect_while_running, key(handler.stack, here, handler.callee),
            [&](Evidence& evidence) {
              evidence.about(handler)
                  .place("running", {}, running_on)
                  .place("disconnected", here, gettid())
                  .place("connected", handler.stack);
              if (keeps_its_data(handler))
                evidence.add("is_receiver", 1);
            },
            Findings::Wait::no);
      });
}

}  // namespace gsig::observe::checks::disconnect_while_running
