#include "registry/resolution.hpp"

#include "base/hash_map.hpp"
#include "registry/registry.hpp"

namespace gsig {
namespace {

constinit HashMap<Resolution*> newest_of_signal;

// A class begins with its type, which is never 0.
Resolution::IdleSign idle_sign_of(const Signal& signal, GType type) {
  constexpr Resolution::IdleSign kNeverIdle{0, 0};
  if (signal.plan.returns_value())
    return kNeverIdle;
  if (signal.registered_closure == nullptr)
    return {0, type};
  const std::optional<Slot>& slot = signal.registered_closure->slot();
  return slot && slot->is_in_class() ? Resolution::IdleSign{slot->offset(), 0} : kNeverIdle;
}

}  // namespace

const Resolution* resolve(guint signal_id, Instance instance) {
  const GType type = instance.type();
  if (const Resolution* known = known_resolution(signal_id, type))
    return known;
  Signal* signal = find_signal(signal_id);
  if (signal == nullptr || !g_type_is_a(type, signal->owner))
    return nullptr;

  const SpinGuard guard(registry_lock);
  if (const Resolution* known = known_resolution(signal_id, type))
    return known;
  Resolution*& newest = newest_of_signal.find_or_insert(signal_id, nullptr);
  newest = create<Resolution>(type, signal_id, instance.is_object(), idle_sign_of(*signal, type),
                              *signal, signal->class_closure_for(type), newest);
  resolutions.insert(*newest);
  if (auto& shortcut = shortcut_to(signal_id, type);
      shortcut.load(std::memory_order_relaxed) == nullptr)
    shortcut.store(newest, std::memory_order_release);
  return newest;
}

bool override_class_closure(Signal& signal, GType type, NewClosure closure) {
  const SpinGuard guard(registry_lock);
  if (!signal.add_override(type, closure))
    return false;
  for (Resolution* resolution = newest_of_signal.find_or_insert(signal.id, nullptr);
       resolution != nullptr; resolution = resolution->earlier_of_signal)
    if (g_type_is_a(resolution->type, type))
      resolution->chosen_closure.store(signal.class_closure_for(resolution->type),
                                       std::memory_order_release);
  return true;
}

}  // namespace gsig
