// What a variadic emission holds while it runs: its arguments, and one reference to its instance.
#pragma once

#include <glib-object.h>

#include "host/object.hpp"
#include "marshal/arguments.hpp"

namespace gsig {

// An object that is being finalized is emitted on without a reference, which would revive it. Such
// an emission is never a specialized one.
template <Arity kArity>
class ObjectHold {
 public:
  ObjectHold() = default;
  ObjectHold(const ObjectHold&) = delete;
  ObjectHold& operator=(const ObjectHold&) = delete;
  ~ObjectHold() {
    if (object_ != nullptr)
      host::unref(object_);
  }

  void take(GObject* object) {
    if (kArity == kAnyArity && host::is_finalizing(object))
      return;
    host::ref(object);
    object_ = object;
  }

 private:
  GObject* object_ = nullptr;
};

// Holds any instance, and makes `value` the first of an emission's values.
template <Arity kArity>
class InstanceHold {
 public:
  InstanceHold(Instance instance, GValue& value) {
    if (instance.is_object()) {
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
  ~InstanceHold() {
    if (other_ != nullptr)
      g_value_unset(other_);
  }

 private:
  ObjectHold<kArity> object_;
  GValue* other_ = nullptr;
};

// The value that is returned to the caller, if the signal has one. Both steps may run user code,
// in the type's value table.
template <Arity kArity>
class ReturnValue {
 public:
  explicit ReturnValue(const CallPlan& plan) : plan_(plan) {}

  // Null if the signal returns nothing.
  [[nodiscard]] GValue* init() {
    if (!exists())
      return nullptr;
    init_result(plan_.result, value_);
    return &value_;
  }

  void deliver(va_list& list) {
    if (exists())
      deliver_result(plan_.result, value_, list);
  }

 private:
  [[nodiscard]] bool exists() const { return kArity == kAnyArity && plan_.returns_value(); }

  const CallPlan& plan_;
  GValue value_;
};

// Collects the arguments, takes the instance, calls run(arguments, result), delivers the result and
// lets go of everything, the instance last. After a collection error it does nothing more.
template <Arity kArity, typename Run>
void with_collected(const CallPlan& plan, Instance instance, va_list& list, GValue* values,
                    Run run) {
  Arguments arguments(plan, instance.get(), values);
  if (!arguments.collect<Reader::value_table, kArity>(list))
    return;
  const InstanceHold<kArity> hold(instance, values[0]);
  ReturnValue<kArity> result(plan);
  run(arguments, result.init());
  result.deliver(list);
  arguments.release<kArity>();
}

}  // namespace gsig
