#include "emission/invocation.hpp"

#include "handlers/calls.hpp"
#include "registry/registry.hpp"

namespace gsig {

[[gnu::noinline]] HandlerId run_deferred(Emission& emission) {
  const HandlerId id = std::exchange(emission.running, 0);
  emission.is_dirty = false;
  if (emission.is_awaited)
    wake_waiters(emission, id);
  GObject* object = std::exchange(emission.reference_to_drop, nullptr);
  std::optional<Handler> handler = std::exchange(emission.handler_to_release, std::nullopt);
  if (handler && emission.record->defer_release(*handler))
    handler.reset();
  if (!handler && object == nullptr)
    return id;

  emission.record->while_unlocked(LockHolder::current(), [&] {
    if (handler)
      handler->release();
    if (object != nullptr)
      g_object_unref(object);
  });
  return id;
}

void ClassInvocation::report_call(const Emission& emission, const ClassClosure& closure) {
  const CallPlan& plan = find_signal(emission.hint.signal_id)->plan;
  observer->class_call_began(emission.token(), closure.function(emission.instance, plan),
                             closure.closure());
}

}  // namespace gsig
