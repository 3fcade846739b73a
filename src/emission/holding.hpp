// What a variadic emission holds while it runs: its arguments, and one reference to its instance.
#pragma once

#include <glib-object.h>

#include "host/object.hpp"
#include "marshal/arguments.hpp"

namespace gsig {

// An object that is being finalized is emitted on without a reference, which would revive it.
class ObjectHold {
 public:
  ObjectHold() = default;
  ObjectHold(const ObjectHold&) = delete;
  ObjectHold& operator=(const ObjectHold&) = delete;
  [[gnu::always_inline]] ~ObjectHold() {
    if (object_ != nullptr) [[likely]]
      host::unref(object_);
  }

  [[gnu::always_inline]] void take(GObject* object) {
    if (GSIGNAL_SELDOM(host::is_finalizing(object)))
      return;
    host::ref(object);
    object_ = object;
  }

 private:
  GObject* object_ = nullptr;
};

// Holds any instance, and makes `value` the first of an emission's values.
class InstanceHold {
 public:
  [[gnu::always_inline]] InstanceHold(Instance instance, GValue& value) {
    if (instance.is_object()) [[likely]] {
      fill(value, instance.type(), word_of(instance.get()));
      object_.take(instance.object());
    } else {
      value = {};
      g_value_init_from_instance(&value, instance.get());
      other_ = &value;
    }
  }
  InstanceHold(const InstanceHold&) = delete;
  InstanceHold& operator=(const InstanceHold&) = delete;
  [[gnu::always_inline]] ~InstanceHold() {
    if (other_ != nullptr) [[unlikely]]
      g_value_unset(other_);
  }

 private:
  ObjectHold object_;
  GValue* other_ = nullptr;
};

// Collects the arguments, takes the instance, calls run(arguments, result), delivers the result and
// lets go of everything, the instance last. After a collection error it does nothing more.
template <typename Run>
[[gnu::always_inline]] inline void with_collected(const CallPlan& plan, Instance instance,
                                                  va_list& list, GValue* values, Run run) {
  Arguments arguments(plan, instance.get(), values);
  if (!arguments.collect<Reader::value_table>(list))
    return;
  const InstanceHold hold(instance, values[0]);
  GValue result;
  if (plan.returns_value())
    init_result(plan.result, result);
  run(arguments, plan.returns_value() ? &result : nullptr);
  if (plan.returns_value())
    deliver_result(plan.result, result, list);
  arguments.release();
}

}  // namespace gsig
