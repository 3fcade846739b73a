// The spy, on GLib's public API, so that it works with either engine.
//
// It records from an emission hook. A handler would miss an emission that an earlier one stopped,
// and would hand a result of its own to the accumulator. It connects a handler all the same: the
// release of that tells it that the instance has gone, some emitters ask whether anyone listens,
// and a signal such as `notify` allows no hooks.
//
// Invariant: the handler and the hook each share the Recorder, so neither outlives it.
#include "abi/additions/spy.hpp"

#include <gsignal/gsignal.h>

#include <atomic>

#include "abi/additions/emission_log.hpp"
#include "abi/additions/errors.hpp"
#include "abi/facade/require.hpp"
#include "base/memory.hpp"

namespace gsig {

struct Recorder {
  gpointer instance;  // Only an address, which means nothing once the log is closed.
  guint signal_id;
  gulong hook_id = 0;
  EmissionLog log{};
  std::atomic<guint> shares{1};
};

namespace {

Recorder* share(Recorder* recorder) {
  ++recorder->shares;
  return recorder;
}

void drop_share(gpointer recorder) {
  if (--static_cast<Recorder*>(recorder)->shares == 0)
    destroy(static_cast<Recorder*>(recorder));
}

// The first call is the one that removes the hook. It returns true.
bool stop_recording(Recorder& recorder) {
  if (!recorder.log.close())
    return false;
  if (recorder.hook_id != 0)
    g_signal_remove_emission_hook(recorder.signal_id, recorder.hook_id);
  return true;
}

gboolean record_emission(GSignalInvocationHint* hint, guint n_values, const GValue* values,
                         gpointer data) {
  auto& recorder = *static_cast<Recorder*>(data);
  if (g_value_peek_pointer(values) == recorder.instance)
    recorder.log.append(hint->detail, {values + 1, n_values - 1});
  return TRUE;
}

void marshal_for_spy(GClosure* closure, GValue* /*result*/, guint n_values, const GValue* values,
                     gpointer hint, gpointer /*marshal_data*/) {
  if (static_cast<Recorder*>(closure->data)->hook_id == 0)
    record_emission(static_cast<GSignalInvocationHint*>(hint), n_values, values, closure->data);
}

void on_spy_handler_released(gpointer recorder, GClosure* /*closure*/) {
  stop_recording(*static_cast<Recorder*>(recorder));
  drop_share(recorder);
}

void start_recording(Recorder* recorder, GQuark detail) {
  GSignalQuery signal;
  g_signal_query(recorder->signal_id, &signal);
  const bool has_hook = (signal.signal_flags & G_SIGNAL_NO_HOOKS) == 0;
  if (has_hook)
    recorder->hook_id = g_signal_add_emission_hook(signal.signal_id, detail, record_emission,
                                                   share(recorder), drop_share);

  GClosure* closure = g_closure_new_simple(sizeof(GClosure), share(recorder));
  g_closure_set_marshal(closure, marshal_for_spy);
  g_closure_add_finalize_notifier(closure, recorder, on_spy_handler_released);
  const gulong id =
      g_signal_connect_closure_by_id(recorder->instance, signal.signal_id, detail, closure, FALSE);
  if (has_hook && signal.return_type != G_TYPE_NONE)
    g_signal_handler_block(recorder->instance, id);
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

  auto* spy = create<GsignalSpy>(create<Recorder>(instance, signal_id), G_IS_OBJECT(instance) != 0);
  g_weak_ref_init(&spy->object, spy->watches_object ? instance : nullptr);
  start_recording(spy->recorder, detail);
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
  gsig::drop_share(spy->recorder);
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
