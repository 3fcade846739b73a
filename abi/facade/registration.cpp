// Creating signals and overriding their class closures.
#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"
#include "handlers/connect.hpp"
#include "registry/registry.hpp"

namespace gsig::facade {
namespace {

void report_duplicate(const Signal& existing) {
  GSIGNAL_MISUSE("signal \"%s\" already exists in the '%s' %s", existing.name,
                 debug_name(existing.owner),
                 G_TYPE_IS_INTERFACE(existing.owner) ? "interface" : "class ancestry");
}

bool has_value_types(const SignalSpec& spec) {
  g_autofree char* copy = nullptr;
  const auto name = [&] { return copy = g_strdelimit(g_strdup(spec.name), "_", '-'); };
  int position = 0;
  for (const GType type : spec.parameter_types) {
    ++position;
    if (!G_TYPE_IS_VALUE(type & ~G_SIGNAL_TYPE_STATIC_SCOPE)) {
      GSIGNAL_MISUSE("parameter %d of type '%s' for signal \"%s::%s\" is not a value type",
                     position, debug_name(type), debug_name(spec.owner), name());
      return false;
    }
  }
  if (spec.return_type != G_TYPE_NONE && !G_TYPE_IS_VALUE(spec.return_type)) {
    GSIGNAL_MISUSE("return value of type '%s' for signal \"%s::%s\" is not a value type",
                   debug_name(spec.return_type), debug_name(spec.owner), name());
    return false;
  }
  return true;
}

guint create_signal(const SignalSpec& spec) {
  if (const Signal* existing = find_signal(spec.name, spec.owner)) {
    report_duplicate(*existing);
    return 0;
  }
  if (!has_value_types(spec))
    return 0;
  const Registration registration = register_signal(spec);
  if (registration.is_new)
    return registration.signal->id;
  if (registration.signal != nullptr)
    report_duplicate(*registration.signal);
  else
    GSIGNAL_LOG(G_LOG_LEVEL_CRITICAL, "libgsignal's limit of %u signals is reached",
                signal_count());
  return 0;
}

// Every way to create a signal leads here, and a failed precondition reports this name.
namespace checked {
guint g_signal_newv(const gchar* signal_name, GType itype, GSignalFlags signal_flags,
                    NewClosure class_closure, GSignalAccumulator accumulator, gpointer accu_data,
                    GSignalCMarshaller c_marshaller, GType return_type, guint n_params,
                    const GType* param_types) {
  GSIGNAL_REQUIRE(signal_name != NULL, 0);
  GSIGNAL_REQUIRE(g_signal_is_valid_name (signal_name), 0);
  GSIGNAL_REQUIRE(G_TYPE_IS_INSTANTIATABLE (itype) || G_TYPE_IS_INTERFACE (itype), 0);
  if (n_params > 0)
    GSIGNAL_REQUIRE(param_types != NULL, 0);
  GSIGNAL_REQUIRE((return_type & G_SIGNAL_TYPE_STATIC_SCOPE) == 0, 0);
  if (return_type == G_TYPE_NONE)
    GSIGNAL_REQUIRE(accumulator == NULL, 0);
  if (accumulator == nullptr)
    GSIGNAL_REQUIRE(accu_data == NULL, 0);
  GSIGNAL_REQUIRE((signal_flags & G_SIGNAL_ACCUMULATOR_FIRST_RUN) == 0, 0);
  return create_signal({signal_name, itype, signal_flags, class_closure, accumulator, accu_data,
                        c_marshaller, return_type, std::span(param_types, n_params)});
}
}  // namespace checked

// A private closure that the registry did not take has no other owner.
void discard(NewClosure unused) {
  if (unused.is_private && unused.closure != nullptr)
    g_closure_sink(unused.closure);
}

guint new_from_list(const gchar* name, GType owner, GSignalFlags flags, NewClosure class_closure,
                    GSignalAccumulator accumulator, gpointer accumulator_data,
                    GSignalCMarshaller marshaller, GType return_type, guint count, va_list list) {
  Vector<GType, 8> types;
  while (types.size() < count)
    types.push_back(va_arg(list, GType));
  const guint id =
      checked::g_signal_newv(name, owner, flags, class_closure, accumulator, accumulator_data,
                             marshaller, return_type, count, types.begin());
  if (id == 0)
    discard(class_closure);
  return id;
}

NewClosure around(GCallback function) {
  return {function != nullptr ? g_cclosure_new(function, nullptr, nullptr) : nullptr, true};
}

void override_closure(Signal& signal, GType type, NewClosure closure) {
  check_deprecation(signal);
  if (!g_type_is_a(type, signal.owner))
    GSIGNAL_MISUSE("type '%s' cannot be overridden for signal id '%u'", debug_name(type),
                   signal.id);
  else if (!override_class_closure(signal, type, closure))
    GSIGNAL_MISUSE("type '%s' is already overridden for signal id '%u'", debug_name(type),
                   signal.id);
  else
    return;
  discard(closure);
}

}  // namespace

guint g_signal_newv(const gchar* signal_name, GType itype, GSignalFlags signal_flags,
                    GClosure* class_closure, GSignalAccumulator accumulator, gpointer accu_data,
                    GSignalCMarshaller c_marshaller, GType return_type, guint n_params,
                    GType* param_types) {
  return checked::g_signal_newv(signal_name, itype, signal_flags, {class_closure}, accumulator,
                                accu_data, c_marshaller, return_type, n_params, param_types);
}

guint g_signal_new_valist(const gchar* signal_name, GType itype, GSignalFlags signal_flags,
                          GClosure* class_closure, GSignalAccumulator accumulator,
                          gpointer accu_data, GSignalCMarshaller c_marshaller, GType return_type,
                          guint n_params, va_list args) {
  return new_from_list(signal_name, itype, signal_flags, {class_closure}, accumulator, accu_data,
                       c_marshaller, return_type, n_params, args);
}

guint g_signal_new(const gchar* signal_name, GType itype, GSignalFlags signal_flags,
                   guint class_offset, GSignalAccumulator accumulator, gpointer accu_data,
                   GSignalCMarshaller c_marshaller, GType return_type, guint n_params, ...) {
  GSIGNAL_REQUIRE(signal_name != NULL, 0);
  GClosure* slot = class_offset != 0 ? g_signal_type_cclosure_new(itype, class_offset) : nullptr;
  va_list args;
  va_start(args, n_params);
  const guint id = new_from_list(signal_name, itype, signal_flags, {slot, true}, accumulator,
                                 accu_data, c_marshaller, return_type, n_params, args);
  va_end(args);
  return id;
}

guint g_signal_new_class_handler(const gchar* signal_name, GType itype, GSignalFlags signal_flags,
                                 GCallback class_handler, GSignalAccumulator accumulator,
                                 gpointer accu_data, GSignalCMarshaller c_marshaller,
                                 GType return_type, guint n_params, ...) {
  GSIGNAL_REQUIRE(signal_name != NULL, 0);
  va_list args;
  va_start(args, n_params);
  const guint id = new_from_list(signal_name, itype, signal_flags, around(class_handler),
                                 accumulator, accu_data, c_marshaller, return_type, n_params, args);
  va_end(args);
  return id;
}

GClosure* g_signal_type_cclosure_new(GType itype, guint struct_offset) {
  GSIGNAL_REQUIRE(G_TYPE_IS_CLASSED (itype) || G_TYPE_IS_INTERFACE (itype), nullptr);
  GSIGNAL_REQUIRE(struct_offset >= sizeof (GTypeClass), nullptr);
  return new_slot_closure(itype, struct_offset);
}

void g_signal_set_va_marshaller(guint signal_id, GType /*instance_type*/,
                                GSignalCVaMarshaller va_marshaller) {
  GSIGNAL_REQUIRE(signal_id > 0);
  GSIGNAL_REQUIRE(va_marshaller != NULL);
  Signal* signal = find_signal(signal_id);
  if (signal == nullptr)
    return;
  if (GVaClosureMarshal kept = set_va_marshaller(*signal, va_marshaller, next_handler_id()))
    g_log(host::kLogDomain, host::facts.quirks.misuse_level,
          "attempt to override closure->va_marshal (%p) with new marshal (%p)",
          reinterpret_cast<gpointer>(kept), reinterpret_cast<gpointer>(va_marshaller));
}

void g_signal_override_class_closure(guint signal_id, GType instance_type,
                                     GClosure* class_closure) {
  GSIGNAL_REQUIRE(signal_id > 0);
  GSIGNAL_REQUIRE(class_closure != NULL);
  if (Signal* signal = check_id(signal_id))
    override_closure(*signal, instance_type, {class_closure});
}

void g_signal_override_class_handler(const gchar* signal_name, GType instance_type,
                                     GCallback class_handler) {
  GSIGNAL_REQUIRE(signal_name != NULL);
  GSIGNAL_REQUIRE(instance_type != G_TYPE_NONE);
  GSIGNAL_REQUIRE(class_handler != NULL);
  if (Signal* signal = find_signal(g_signal_lookup(signal_name, instance_type)))
    return override_closure(*signal, instance_type, around(class_handler));
  note_unknown_signal(instance_type, signal_name);
  GSIGNAL_MISUSE("signal name '%s' is invalid for type id '%" G_GSIZE_FORMAT "'", signal_name,
                 gsize{instance_type});
}

}  // namespace gsig::facade
