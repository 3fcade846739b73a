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

// A word of a class, and what it holds while the class gives an emission nothing to do. A program
// may fill an empty slot at any time, so it is the test that is remembered, and not its answer.
struct IdleSign {
  [[nodiscard]] bool is_shown_by(const GTypeInstance* instance) const {
    return G_STRUCT_MEMBER(guintptr, instance->g_class, offset) == value;
  }

  guint offset;
  guintptr value;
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
  // The same for an emission, which settles the question if a change has left it open. Until then
  // needs_full_emission() says yes.
  [[nodiscard]] bool decide_on_full_emission() {
    if (GSIGNAL_USUALLY(!needs_full_emission()))
      return false;
    if (hooks.full_emission() == HookList::FullEmission::undecided)
      hooks.decide_full_emission();
    return needs_full_emission();
  }

  // Whether the class closure counts among the callees when the kind of an emission is chosen. A
  // signal with an override always needs a full emission, so there is only the one to ask.
  [[nodiscard]] [[gnu::always_inline]] bool has_class_callee(const GTypeInstance* instance) const {
    return registered_closure != nullptr && !registered_closure->is_empty_slot(instance) &&
           GSIGNAL_USUALLY(!is_invalid(registered_closure->closure()));
  }
  // A quicker way for instances of one type to show that there is no such callee, and no result.
  [[nodiscard]] IdleSign idle_sign_for(GType type) const;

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
