#include "emission/invocation.hpp"

#include "handlers/calls.hpp"
#include "registry/registry.hpp"

namespace gsig {

[[gnu::noinline]] HandlerId run_deferred(Emission& emission) {
  assert(emission.record->is_locked_here());
  const HandlerId id = std::exchange(emission.handler.id, 0);
  emission.is_dirty = false;
  if (emission.deferred.is_awaited)
    wake_waiters(emission, id);
  GObject* object = std::exchange(emission.deferred.reference_to_drop, nullptr);
  std::optional<Handler> handler =
      std::exchange(emission.deferred.handler_to_release, std::nullopt);
  // An outer emission, or one on another thread, may still be inside the same handler.
  if (handler && emission.record->defer_release(*handler))
    handler.reset();
  if (!handler && object == nullptr)
    return id;

  // Both may run user code. The caller is about to look for its next handler again anyway.
  const Unlocked unlocked(emission);
  if (handler)
    handler->release();
  if (object != nullptr)
    g_object_unref(object);
  return id;
}

[[gnu::cold, gnu::noinline]] void ClassInvocation::report_call(const Emission& emission,
                                                               const ClassClosure& closure) {
  const CallPlan& plan = find_signal(emission.hint.signal_id)->plan;
  observer->class_call_began(emission.token(), closure.function(emission.instance, plan),
                             closure.closure());
}

}  // namespace gsig
