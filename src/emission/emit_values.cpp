#include "emission/emit_values.hpp"

#include "emission/full.hpp"

namespace gsig {
namespace {

bool has_any_handler(Instance instance, guint signal_id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has_any(signal_id);
}

// Unlike g_signal_emit(), GLib here counts blocked handlers and those of other details too.
bool is_silent(Signal& signal, GTypeInstance* instance) {
  return !signal.decide_on_full_emission() && !signal.has_class_callee(instance) &&
         !has_any_handler(Instance::of_object(instance), signal.id);
}

[[gnu::noinline, gnu::flatten]] void run_with_values(const Resolution& target,
                                                     GTypeInstance* instance, GQuark detail,
                                                     const GValue* values, GValue* result,
                                                     const void* stack_position) {
  Arguments arguments(target.signal.plan, instance, const_cast<GValue*>(values));
  arguments.adopt(result);
  run_full<kAnyArity>(target, detail, arguments, result, nullptr, stack_position);
}

// Programs nest emissions as deeply as stock GLib's use of the stack allows. So this and the
// observed emission are not in line, where their locals would take stack from every other.
[[gnu::noinline]] void run_with_scratch_result(const Resolution& target, GTypeInstance* instance,
                                               GQuark detail, const GValue* values,
                                               const void* stack_position) {
  GValue scratch;
  init_result(target.signal.plan.result, scratch);
  run_with_values(target, instance, detail, values, &scratch, stack_position);
  release_result(target.signal.plan.result, scratch);
}

void emit_values_unobserved(const Resolution& target, GTypeInstance* instance, GQuark detail,
                            const GValue* values, GValue* result, const void* stack_position) {
  if (is_silent(target.signal, instance))
    return;
  // An accumulator needs a total even if the caller does not.
  if (result == nullptr && target.signal.accumulator != nullptr)
    return run_with_scratch_result(target, instance, detail, values, stack_position);
  run_with_values(target, instance, detail, values, result, stack_position);
}

[[gnu::noinline]] void emit_values_observed(const Resolution& target, GTypeInstance* instance,
                                            GQuark detail, const GValue* values, GValue* result,
                                            const void* stack_position) {
  const EmissionDescription description{
      token_at(stack_position), instance, target.signal_id, detail, values, result};
  if (observer->emission_began(description)) {
    emit_values_unobserved(target, instance, detail, values, result, stack_position);
    observer->emission_ended(description);
  }
}

}  // namespace

void emit_values(const Resolution& target, GTypeInstance* instance, GQuark detail,
                 const GValue* values, GValue* result, const void* stack_position) {
  if (observer == nullptr)
    return emit_values_unobserved(target, instance, detail, values, result, stack_position);
  emit_values_observed(target, instance, detail, values, result, stack_position);
}

}  // namespace gsig
