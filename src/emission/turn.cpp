#include "emission/turn.hpp"

#include "handlers/calls.hpp"
#include "registry/registry.hpp"

namespace gsig {

[[gnu::noinline]] HandlerId do_duties(Frame& frame) {
  const HandlerId id = std::exchange(frame.running, 0);
  frame.is_disturbed = false;
  if (frame.is_awaited)
    wake_waiters(frame, id);
  GObject* object = std::exchange(frame.reference_to_drop, nullptr);
  std::optional<Handler> handler = std::exchange(frame.handler_to_release, std::nullopt);
  if (handler && frame.record->bequeath(*handler))
    handler.reset();
  if (!handler && object == nullptr)
    return id;

  frame.record->while_unlocked(LockHolder::current(), [&] {
    if (handler)
      handler->release();
    if (object != nullptr)
      g_object_unref(object);
  });
  return id;
}

void ClassTurn::report_call(const Frame& frame, const ClassClosure& closure) {
  const CallPlan& plan = find_signal(frame.hint.signal_id)->plan;
  observer->class_call_began(frame.token(), closure.function(frame.instance, plan),
                             closure.closure());
}

}  // namespace gsig
