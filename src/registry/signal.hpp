// One registered signal.
//
// Invariants:
//  - A Signal never moves and is never freed, and what is not atomic in it never changes.
//  - The lists of overrides and of va marshallers only grow, at the front, under the registry lock.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <cstdint>
#include <span>

#include "base/hot_path.hpp"
#include "marshal/call_plan.hpp"
#include "registry/class_closure.hpp"
#include "registry/hooks.hpp"

namespace gsig {

using HandlerId = std::uint64_t;

struct SignalSpec {
  const char* name;
  GType owner;
  GSignalFlags flags;
  NewClosure class_closure;
  GSignalAccumulator accumulator;
  gpointer accumulator_data;
  GClosureMarshal marshaller;
  GType return_type;
  std::span<const GType> parameter_types;
};

class Signal {
 public:
  static constexpr int kIdBits = 24;
  static constexpr guint kLastId = (1U << kIdBits) - 1;
  static constexpr guint kNotifyId = 1;

  // `spec.name` is canonical.
  Signal(guint id, const SignalSpec& spec);

  [[nodiscard]] bool has(GSignalFlags flag) const { return (flags & flag) != 0; }
  [[nodiscard]] bool accepts(GQuark detail) const {
    return GSIGNAL_USUALLY(detail == 0) || has(G_SIGNAL_DETAILED);
  }

  // False if its emissions may also be silent or single; see emission/emit.hpp.
  [[nodiscard]] bool needs_full_emission() const {
    return hooks.full_emission() != HookList::FullEmission::not_needed;
  }
  // If so, needs_full_emission() says yes until an emission has had the hooks decide.
  [[nodiscard]] bool is_undecided() const {
    return hooks.full_emission() == HookList::FullEmission::undecided;
  }

  // Whether the class closure counts among the callees when the kind of an emission is chosen.
  [[nodiscard]] [[gnu::always_inline]] bool has_class_callee(const GTypeInstance* instance) const {
    return registered_closure != nullptr && !registered_closure->is_empty_slot(instance) &&
           !is_invalid(registered_closure->closure());
  }

  // The override of the type or of its nearest ancestor, else the registered closure, else null.
  [[nodiscard]] const ClassClosure* class_closure_for(GType type) const;
  // What chaining up from `running` calls, or null.
  [[nodiscard]] const ClassClosure* class_closure_above(const ClassClosure& running) const;
  // The one to which GLib passes a new va marshaller: the registered closure if there is one.
  [[nodiscard]] const ClassClosure* class_closure_of_lowest_type() const;

  // The va marshaller that the signal had when this handler was connected.
  [[nodiscard]] GVaClosureMarshal va_marshaller_for(HandlerId handler) const;
  [[nodiscard]] GVaClosureMarshal va_marshaller() const {
    const VaMarshaller* newest = va_marshallers_.load(std::memory_order_acquire);
    return newest != nullptr ? newest->function : plan.initial_va_marshaller;
  }

  // These two need the registry lock. The first returns false if the type has an override already.
  bool add_override(GType type, NewClosure closure);
  void add_va_marshaller(GVaClosureMarshal function, HandlerId first_handler);

  const guint id;
  const GSignalFlags flags;
  const CallPlan plan;
  const GSignalAccumulator accumulator;
  void* const accumulator_data;
  const char* const name;  // Interned.
  const GQuark name_quark;
  const GType owner;
  const ClassClosure* const registered_closure;
  HookList hooks;

 private:
  struct VaMarshaller {
    GVaClosureMarshal function;
    HandlerId first_handler;
    const VaMarshaller* earlier;
  };

  [[nodiscard]] const ClassClosure* override_of(GType type) const;

  std::atomic<const ClassClosure*> overrides_{nullptr};
  std::atomic<const VaMarshaller*> va_marshallers_{nullptr};
};

}  // namespace gsig
