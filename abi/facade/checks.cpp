#include "abi/facade/checks.hpp"

#include <atomic>

#include "handlers/observer.hpp"
#include "host/log.hpp"
#include "registry/registry.hpp"

namespace gsig::facade {
namespace {

enum class Diagnostics { unread, off, on };
constinit std::atomic<Diagnostics> diagnostics{Diagnostics::unread};

// The variable is read once, at the first call for any signal.
bool wants_diagnostics() {
  Diagnostics setting = diagnostics.load(std::memory_order_relaxed);
  if (setting == Diagnostics::unread) [[unlikely]] {
    const char* value = g_getenv("G_ENABLE_DIAGNOSTIC");
    setting = value != nullptr && value[0] == '1' ? Diagnostics::on : Diagnostics::off;
    diagnostics.store(setting, std::memory_order_relaxed);
  }
  return setting == Diagnostics::on;
}

}  // namespace

const char* debug_name(GType type) {
  if (type == G_TYPE_INVALID)
    return "<invalid>";
  const char* name = g_type_name(type & ~G_SIGNAL_TYPE_STATIC_SCOPE);
  return name != nullptr ? name : "<unknown>";
}

void report_invalid_signal_id(guint signal_id, Instance instance) {
  GSIGNAL_MISUSE("signal id '%u' is invalid for instance '%p'", signal_id, instance.get());
}

void report_unsupported_detail(guint signal_id, GQuark detail) {
  GSIGNAL_MISUSE("signal id '%u' does not support detail (%u)", signal_id, detail);
}

void note_unknown_signal(GType type, const char* name) {
  if (observer != nullptr)
    observer->unknown_signal(type, name);
}

ResolvedName check_name(Instance instance, const char* detailed_signal, Deprecation deprecation) {
  const ResolvedName name = resolve_name(detailed_signal, instance);
  if (name.resolution == nullptr) {
    note_unknown_signal(instance.type(), detailed_signal);
    GSIGNAL_MISUSE("signal '%s' is invalid for instance '%p' of type '%s'", detailed_signal,
                   instance.get(), g_type_name(instance.type()));
    return name;
  }
  if (deprecation == Deprecation::check)
    check_deprecation(name.resolution->signal);
  if (!name.resolution->signal.accepts(name.detail)) {
    GSIGNAL_MISUSE("signal '%s' does not support details", detailed_signal);
    return {};
  }
  return name;
}

const Signal* check_id(Instance instance, guint signal_id, GQuark detail) {
  const Resolution* resolution = resolve(signal_id, instance);
  const Signal* signal = resolution != nullptr ? &resolution->signal : find_signal(signal_id);
  if (signal != nullptr && !signal->accepts(detail))
    report_unsupported_detail(signal_id, detail);
  else if (resolution == nullptr)
    report_invalid_signal_id(signal_id, instance);
  else
    return signal;
  return nullptr;
}

Signal* check_id(guint signal_id) {
  Signal* signal = find_signal(signal_id);
  if (signal == nullptr)
    GSIGNAL_MISUSE("invalid signal id '%u'", signal_id);
  return signal;
}

bool check_values(const Signal& signal, GQuark detail, const GValue* parameters,
                  const GValue* result) {
  if (!signal.accepts(detail)) {
    report_unsupported_detail(signal.id, detail);
    return false;
  }
  for (guint i = 0; i < signal.plan.parameters.size(); ++i) {
    const GType type = signal.plan.parameters[i].type;
    if (!G_VALUE_HOLDS(&parameters[i], type)) {
      GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL,
                  "value for '%s' parameter %u for signal \"%s\" is of type '%s'", debug_name(type),
                  i, signal.name, G_VALUE_TYPE_NAME(&parameters[i]));
      return false;
    }
  }
  if (!signal.plan.returns_value())
    return true;
  const GType type = signal.plan.result.type;
  if (result == nullptr) {
    GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL, "return value '%s' for signal \"%s\" is (NULL)",
                debug_name(type), signal.name);
    return false;
  }
  // What an accumulator makes of the result is its own affair.
  if (signal.accumulator == nullptr && !G_VALUE_HOLDS(result, type)) {
    GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL, "return value '%s' for signal \"%s\" is of type '%s'",
                debug_name(type), signal.name, G_VALUE_TYPE_NAME(result));
    return false;
  }
  return true;
}

void forget_diagnostics() { diagnostics.store(Diagnostics::unread, std::memory_order_relaxed); }

void check_deprecation(const Signal& signal) {
  if (wants_diagnostics() && signal.has(G_SIGNAL_DEPRECATED))
    g_log(host::kLogDomain, G_LOG_LEVEL_WARNING,
          "The signal %s::%s is deprecated and shouldn't be used anymore. "
          "It will be removed in a future version.",
          g_type_name(signal.owner), signal.name);
}

}  // namespace gsig::facade
