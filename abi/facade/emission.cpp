// Emitting signals.
#include "emission/emit.hpp"

#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"
#include "emission/emit_values.hpp"

namespace gsig::facade {
namespace {

GTypeInstance* as_instance(gpointer instance) { return static_cast<GTypeInstance*>(instance); }

// G_TYPE_INVALID, which has no resolution, if the instance is plainly not one.
GType apparent_type(gpointer instance) {
  if (instance == nullptr || as_instance(instance)->g_class == nullptr) [[unlikely]]
    return G_TYPE_INVALID;
  return G_TYPE_FROM_INSTANCE(instance);
}

// For the first emission of a signal on a type, and for misuse. Null after logging.
[[gnu::noinline]] const Resolution* check_by_id(gpointer instance, guint signal_id,
                                                const char* function) {
  const std::optional<Instance> checked = require_instance(instance, {.id = signal_id}, function);
  if (!checked)
    return nullptr;
  if (signal_id == 0) {
    precondition_failed(function, "signal_id > 0");
    return nullptr;
  }
  const Resolution* target = resolve(signal_id, *checked);
  if (target == nullptr)
    report_invalid_signal_id(signal_id, *checked);
  return target;
}

[[gnu::always_inline]] inline const Resolution* target_by_id(gpointer instance, guint signal_id,
                                                             const char* function) {
  const Resolution* target = known_resolution(signal_id, apparent_type(instance));
  return target != nullptr ? target : check_by_id(instance, signal_id, function);
}

[[gnu::noinline]] ResolvedName check_by_name(gpointer instance, const gchar* detailed_signal) {
  constexpr const char* kFunction = "g_signal_emit_by_name";
  const std::optional<Instance> checked =
      require_instance(instance, {.name = detailed_signal}, kFunction);
  if (!checked)
    return {};
  if (detailed_signal == nullptr) {
    precondition_failed(kFunction, "detailed_signal != NULL");
    return {};
  }
  const ResolvedName name = resolve_name(detailed_signal, *checked);
  if (name.resolution == nullptr) {
    note_unknown_signal(checked->type(), detailed_signal);
    GSIGNAL_MISUSE("signal name '%s' is invalid for instance '%p' of type '%s'", detailed_signal,
                   instance, g_type_name(checked->type()));
  }
  return name;
}

[[gnu::always_inline]] inline void emit_to(const Resolution& target, gpointer instance,
                                           GQuark detail, Variadic& rest) {
  if (target.signal.accepts(detail)) [[likely]]
    emit(target, as_instance(instance), detail, rest);
  else
    report_unsupported_detail(target.signal_id, detail);
}

[[gnu::noinline]] void look_up_and_emit(gpointer instance, guint signal_id, GQuark detail,
                                        Variadic& rest) {
  if (const Resolution* target = target_by_id(instance, signal_id, "g_signal_emit_valist"))
    emit_to(*target, instance, detail, rest);
}

[[gnu::always_inline]] inline void emit_by_id(gpointer instance, guint signal_id, GQuark detail,
                                              Variadic& rest) {
  const Resolution* target = nearby_resolution(signal_id, apparent_type(instance));
  if (GSIGNAL_USUALLY(target != nullptr))
    emit_to(*target, instance, detail, rest);
  else
    look_up_and_emit(instance, signal_id, detail, rest);
}

}  // namespace

void g_signal_emit(gpointer instance, guint signal_id, GQuark detail, ...) {
  Variadic rest;
  va_start(rest.list, detail);
  emit_by_id(instance, signal_id, detail, rest);
  va_end(rest.list);
}

void g_signal_emit_valist(gpointer instance, guint signal_id, GQuark detail, va_list var_args) {
  Variadic rest;
  va_copy(rest.list, var_args);
  emit_by_id(instance, signal_id, detail, rest);
  va_end(rest.list);
}

void g_signal_emit_by_name(gpointer instance, const gchar* detailed_signal, ...) {
  ResolvedName name;
  if (detailed_signal != nullptr) [[likely]]
    name = known_name(detailed_signal, apparent_type(instance));
  if (name.resolution == nullptr) [[unlikely]]
    name = check_by_name(instance, detailed_signal);
  if (name.resolution == nullptr) [[unlikely]]
    return;
  Variadic rest;
  va_start(rest.list, detailed_signal);
  emit_to(*name.resolution, instance, name.detail, rest);
  va_end(rest.list);
}

void g_signal_emitv(const GValue* instance_and_params, guint signal_id, GQuark detail,
                    GValue* return_value) {
  GSIGNAL_REQUIRE(instance_and_params != NULL);
  gpointer instance = g_value_peek_pointer(instance_and_params);
  const Resolution* target = target_by_id(instance, signal_id, __func__);
  if (target == nullptr ||
      (host::facts.quirks.checks_values &&
       !check_values(target->signal, detail, instance_and_params + 1, return_value)))
    return;
  emit_values(*target, as_instance(instance), detail, instance_and_params, return_value);
}

}  // namespace gsig::facade
