// A script's handler is reached while its own garbage collector runs, so the binding refuses it.

#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::called_during_gc {

void start(Runtime& runtime) {
  runtime.events.call_began.listen([&runtime](const Level& call) {
    const LiveHandler* handler = call.handler;
    if (handler == nullptr || handler->language == nullptr || !handler->language->is_collecting())
        [[likely]]
      return;
    const Runtime::Lock lock{runtime};
    runtime.findings.raise(
        record::Kind::called_during_gc, key(handler->stack, handler->signal, handler->callee),
        [&](Evidence& evidence) { evidence.about(*handler).place("connected", handler->stack); });
  });
}

}  // namespace gsig::observe::checks::called_during_gc
