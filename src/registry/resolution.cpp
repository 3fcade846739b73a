#include "registry/resolution.hpp"

#include "base/hash_map.hpp"
#include "registry/registry.hpp"

namespace gsig {
namespace {

constinit HashMap<Resolution*> newest_of_signal;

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
  newest = create<Resolution>(type, signal_id, instance.is_object(), signal->idle_sign_for(type),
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
