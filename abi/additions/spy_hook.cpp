#include "abi/additions/spy_hook.hpp"

#include <utility>

#include "abi/additions/monitor.hpp"
#include "abi/startup.hpp"
#include "base/hash_map.hpp"
#include "base/vector.hpp"

namespace gsig::spy_hook {
namespace {

struct SharedHook {
  gulong id = 0;
  GSList* recorders = nullptr;
};

constinit Monitor monitor;
constinit HashMap<SharedHook> hooks;  // By signal id.

Vector<Recorder*, 4> share_recorders(const GSignalInvocationHint& hint, gconstpointer instance) {
  Vector<Recorder*, 4> found;
  const Monitor::Guard locked(monitor);
  for (const GSList* link = hooks.find(hint.signal_id)->recorders; link != nullptr;
       link = link->next) {
    auto* recorder = static_cast<Recorder*>(link->data);
    if (recorder->instance == instance &&
        (recorder->detail == 0 || recorder->detail == hint.detail))
      found.push_back(recorder->share());
  }
  return found;
}

gboolean record_for_spies(GSignalInvocationHint* hint, guint n_values, const GValue* values,
                          gpointer /*data*/) {
  for (Recorder* recorder : share_recorders(*hint, g_value_peek_pointer(values))) {
    recorder->record(*hint, {values, n_values});
    recorder->drop_share();
  }
  return TRUE;
}

}  // namespace

void join(Recorder& recorder) {
  const Monitor::Guard locked(monitor);
  SharedHook& hook = hooks.find_or_insert(recorder.signal_id, {});
  hook.recorders = g_slist_prepend(hook.recorders, &recorder);
  if (hook.id == 0)
    hook.id = g_signal_add_emission_hook(recorder.signal_id, 0, record_for_spies, nullptr, nullptr);
}

void leave(Recorder& recorder) {
  const bool may_remove = ensure_attached();
  const Monitor::Guard locked(monitor);
  SharedHook& hook = *hooks.find(recorder.signal_id);
  hook.recorders = g_slist_remove(hook.recorders, &recorder);
  if (hook.recorders == nullptr && may_remove)
    g_signal_remove_emission_hook(recorder.signal_id, std::exchange(hook.id, 0));
}

}  // namespace gsig::spy_hook
