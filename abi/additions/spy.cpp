// The spy, on GLib's public API, so that it works with either engine.
//
// It records from an emission hook. A handler would miss an emission that an earlier one stopped,
// and would hand a result of its own to the accumulator. It connects a handler all the same: the
// release of that tells it that the instance has gone, some emitters ask whether anyone listens,
// and a signal such as `notify` allows no hooks.
#include "abi/additions/spy.hpp"

#include <gsignal/gsignal.h>

#include <atomic>

#include "abi/additions/errors.hpp"
#include "abi/additions/recorder.hpp"
#include "abi/additions/spy_hook.hpp"
#include "abi/facade/require.hpp"
#include "base/memory.hpp"

namespace gsig {

namespace {

// True for the one call that finds it recording.
bool stop_recording(Recorder& recorder) {
  if (!recorder.log.close())
    return false;
  if (recorder.uses_hook)
    spy_hook::leave(recorder);
  return true;
}

void marshal_for_spy(GClosure* closure, GValue* /*result*/, guint n_values, const GValue* values,
                     gpointer hint, gpointer /*marshal_data*/) {
  auto& recorder = *static_cast<Recorder*>(closure->data);
  if (!recorder.uses_hook)
    recorder.record(*static_cast<GSignalInvocationHint*>(hint), {values, n_values});
}

void on_spy_handler_released(gpointer data, GClosure* /*closure*/) {
  auto& recorder = *static_cast<Recorder*>(data);
  stop_recording(recorder);
  recorder.drop_share();
}

Recorder* start_recording(gpointer instance, guint signal_id, GQuark detail) {
  GSignalQuery signal;
  g_signal_query(signal_id, &signal);
  const bool uses_hook = (signal.signal_flags & G_SIGNAL_NO_HOOKS) == 0;
  auto* recorder = create<Recorder>(instance, signal_id, detail, uses_hook);
  if (uses_hook)
    spy_hook::join(*recorder);

  GClosure* closure = g_closure_new_simple(sizeof(GClosure), recorder->share());
  g_closure_set_marshal(closure, marshal_for_spy);
  g_closure_add_finalize_notifier(closure, recorder, on_spy_handler_released);
  const gulong id = g_signal_connect_closure_by_id(instance, signal_id, detail, closure, FALSE);
  if (uses_hook && signal.return_type != G_TYPE_NONE)
    g_signal_handler_block(instance, id);
  return recorder;
}

void disconnect_recorder(gpointer instance, Recorder* recorder) {
  // Matching is silent about a handler that has gone, where disconnecting by id would complain.
  g_signal_handlers_disconnect_matched(
      instance, static_cast<GSignalMatchType>(G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DATA),
      recorder->signal_id, 0, nullptr, nullptr, recorder);
}

}  // namespace

bool is_spy_marshaller(GClosureMarshal marshaller) { return marshaller == marshal_for_spy; }

}  // namespace gsig

struct _GsignalSpy {
  gsig::Recorder* recorder;
  bool watches_object;
  GWeakRef object{};
  std::atomic<guint> references{1};
};

GsignalSpy* gsignal_spy_new(gpointer instance, const gchar* detailed_signal, GError** error) {
  using namespace gsig;
  GSIGNAL_REQUIRE(G_TYPE_CHECK_INSTANCE (instance), nullptr);
  GSIGNAL_REQUIRE(detailed_signal != NULL, nullptr);

  const GType type = G_TYPE_FROM_INSTANCE(instance);
  guint signal_id = 0;
  GQuark detail = 0;
  if (!g_signal_parse_name(detailed_signal, type, &signal_id, &detail, TRUE)) {
    fail(__func__, error, GSIGNAL_ERROR_NO_SIGNAL, "type '%s' has no signal '%s'",
         g_type_name(type), detailed_signal);
    return nullptr;
  }

  auto* spy =
      create<GsignalSpy>(start_recording(instance, signal_id, detail), G_IS_OBJECT(instance) != 0);
  g_weak_ref_init(&spy->object, spy->watches_object ? instance : nullptr);
  return spy;
}

GsignalSpy* gsignal_spy_ref(GsignalSpy* spy) {
  GSIGNAL_REQUIRE(spy != NULL, nullptr);
  ++spy->references;
  return spy;
}

void gsignal_spy_unref(GsignalSpy* spy) {
  GSIGNAL_REQUIRE(spy != NULL);
  if (--spy->references > 0)
    return;
  gsignal_spy_stop(spy);
  gsignal_spy_clear(spy);
  g_weak_ref_clear(&spy->object);
  spy->recorder->drop_share();
  gsig::destroy(spy);
}

void gsignal_spy_stop(GsignalSpy* spy) {
  GSIGNAL_REQUIRE(spy != NULL);
  if (!gsig::stop_recording(*spy->recorder))
    return;
  // The log was open, so the instance had not been swept. An object may be dying on another thread
  // even so, and its sweep then takes the handler.
  if (!spy->watches_object)
    gsig::disconnect_recorder(spy->recorder->instance, spy->recorder);
  else if (g_autoptr(GObject) object = G_OBJECT(g_weak_ref_get(&spy->object)))
    gsig::disconnect_recorder(object, spy->recorder);
}

void gsignal_spy_clear(GsignalSpy* spy) {
  GSIGNAL_REQUIRE(spy != NULL);
  spy->recorder->log.clear();
}

guint gsignal_spy_get_count(GsignalSpy* spy) {
  GSIGNAL_REQUIRE(spy != NULL, 0);
  return spy->recorder->log.size();
}

namespace {

// Logs why not.
std::optional<gsig::EmissionLog::Entry> find_emission(GsignalSpy& spy, guint emission,
                                                      const char* caller = __builtin_FUNCTION()) {
  const auto entry = spy.recorder->log.at(emission);
  if (!entry)
    g_log(gsig::kAdditionsLogDomain, G_LOG_LEVEL_CRITICAL,
          "%s: there is no emission %u of '%s': the spy has recorded %u", caller, emission,
          g_signal_name(spy.recorder->signal_id), spy.recorder->log.size());
  return entry;
}

}  // namespace

const GValue* gsignal_spy_get_arguments(GsignalSpy* spy, guint emission, guint* n_arguments) {
  if (n_arguments != nullptr)
    *n_arguments = 0;
  GSIGNAL_REQUIRE(spy != NULL, nullptr);
  const auto entry = find_emission(*spy, emission);
  if (!entry)
    return nullptr;
  if (n_arguments != nullptr)
    *n_arguments = static_cast<guint>(entry->arguments.size());
  return entry->arguments.data();
}

const GValue* gsignal_spy_get_argument(GsignalSpy* spy, guint emission, guint index) {
  GSIGNAL_REQUIRE(spy != NULL, nullptr);
  const auto entry = find_emission(*spy, emission);
  if (!entry)
    return nullptr;
  const std::size_t n_arguments = entry->arguments.size();
  GSIGNAL_REQUIRE(index < n_arguments, nullptr);
  return &entry->arguments[index];
}

const gchar* gsignal_spy_get_detail(GsignalSpy* spy, guint emission) {
  GSIGNAL_REQUIRE(spy != NULL, nullptr);
  const auto entry = find_emission(*spy, emission);
  return entry ? g_quark_to_string(entry->detail) : nullptr;
}

gboolean gsignal_spy_wait(GsignalSpy* spy, guint count, guint64 timeout_us, GMainContext* context) {
  GSIGNAL_REQUIRE(spy != NULL, FALSE);
  // A source that the context dispatches may drop the caller's reference.
  g_autoptr(GsignalSpy) held = gsignal_spy_ref(spy);
  return held->recorder->log.wait(count, gsig::deadline_after(timeout_us),
                                  context != nullptr ? context : g_main_context_default());
}
