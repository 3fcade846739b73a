#include "registry/signal.hpp"

#include "base/append_only_set.hpp"
#include "base/memory.hpp"

namespace gsig {
namespace {

// GLib's rule: a class closure that runs in two stages, or in cleanup, is more than one call.
bool always_needs_full_emission(const SignalSpec& spec) {
  const guint stages = spec.flags & (G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP);
  return !G_TYPE_IS_OBJECT(spec.owner) || (spec.flags & G_SIGNAL_MUST_COLLECT) != 0 ||
         (spec.class_closure.closure != nullptr && stages != G_SIGNAL_RUN_FIRST &&
          stages != G_SIGNAL_RUN_LAST);
}

const ClassClosure* adopt(NewClosure source, GClosureMarshal by_values, GVaClosureMarshal by_va,
                          GType type, const ClassClosure* earlier_override) {
  if (source.closure == nullptr)
    return nullptr;
  offer_marshallers(source.closure, by_values, by_va);
  return create<ClassClosure>(source, type, earlier_override);
}

struct Override {
  static Hash hash_of(const Signal* signal, GType type) {
    return hash_more(hash_word(signal->id), type);
  }
  [[nodiscard]] Hash hash() const { return hash_of(signal, closure->type()); }

  const Signal* signal;
  const ClassClosure* closure;
};

// So that chaining up costs the same however many types override the signal.
constinit AppendOnlySet<const Override> all_overrides;

}  // namespace

Signal::Signal(guint id, const SignalSpec& spec)
    : id(id),
      flags(static_cast<GSignalFlags>(spec.flags & G_SIGNAL_FLAGS_MASK)),
      plan(spec.return_type, spec.parameter_types, spec.marshaller),
      accumulator(spec.accumulator),
      accumulator_data(spec.accumulator_data),
      name(g_intern_string(spec.name)),
      name_quark(g_quark_from_string(name)),
      owner(spec.owner),
      registered_closure(adopt(spec.class_closure, plan.marshaller, plan.initial_va_marshaller,
                               G_TYPE_INVALID, nullptr)) {
  if (always_needs_full_emission(spec))
    hooks.require_full_emission();
}

IdleSign Signal::idle_sign_for(GType type) const {
  // A class begins with its type, which is never 0.
  const IdleSign always{0, type};
  const IdleSign never{0, 0};
  if (plan.returns_value())
    return never;
  if (registered_closure == nullptr)
    return always;
  const std::optional<Slot>& slot = registered_closure->slot();
  return slot && slot->is_in_class() ? IdleSign{slot->offset(), 0} : never;
}

const ClassClosure* Signal::override_of(GType type) const {
  const Override* found = all_overrides.find(
      Override::hash_of(this, type),
      [&](const Override& one) { return one.signal == this && one.closure->type() == type; });
  return found != nullptr ? found->closure : nullptr;
}

const ClassClosure* Signal::class_closure_for(GType type) const {
  if (overrides_.load(std::memory_order_relaxed) == nullptr)
    return registered_closure;
  for (; type != G_TYPE_INVALID; type = g_type_parent(type))
    if (const ClassClosure* found = override_of(type))
      return found;
  return registered_closure;
}

const ClassClosure* Signal::class_closure_above(const ClassClosure& running) const {
  return &running == registered_closure ? nullptr
                                        : class_closure_for(g_type_parent(running.type()));
}

const ClassClosure* Signal::class_closure_of_lowest_type() const {
  const ClassClosure* lowest = registered_closure;
  for (const ClassClosure* each = overrides_.load(std::memory_order_acquire); each != nullptr;
       each = each->earlier_override())
    if (lowest == nullptr || each->type() < lowest->type())
      lowest = each;
  return lowest;
}

bool Signal::add_override(GType type, NewClosure closure) {
  if (override_of(type) != nullptr)
    return false;
  // As in GLib, one override takes the quicker kinds of emission from every type.
  hooks.require_full_emission();
  const ClassClosure* adopted = adopt(closure, plan.marshaller, va_marshaller(), type,
                                      overrides_.load(std::memory_order_relaxed));
  all_overrides.insert(*create<Override>(this, adopted));
  overrides_.store(adopted, std::memory_order_release);
  return true;
}

GVaClosureMarshal Signal::va_marshaller_for(HandlerId handler) const {
  // Acquire: pairs with the release in add_va_marshaller().
  const VaMarshaller* candidate = va_marshallers_.load(std::memory_order_acquire);
  while (candidate != nullptr && candidate->first_handler > handler)
    candidate = candidate->earlier;
  return candidate != nullptr ? candidate->function : plan.initial_va_marshaller;
}

void Signal::add_va_marshaller(GVaClosureMarshal function, HandlerId first_handler) {
  if (function != va_marshaller())
    va_marshallers_.store(create<VaMarshaller>(function, first_handler,
                                               va_marshallers_.load(std::memory_order_relaxed)),
                          std::memory_order_release);
}

}  // namespace gsig
