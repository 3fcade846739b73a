// A single emission: its one callee is called as a va marshaller would, and nothing else happens.
#pragma once

#include <cstdarg>

#include "emission/holding.hpp"
#include "emission/results.hpp"
#include "emission/turn.hpp"
#include "handlers/emitter.hpp"
#include "registry/signal.hpp"

namespace gsig {

// Each is given the locked record that the emission belongs on, and unlocks it.
class SingleEmission {
 public:
  [[gnu::always_inline]] SingleEmission(const Signal& signal, GTypeInstance* instance,
                                        GQuark detail, guint stage, LockedRecord&& record)
      : signal_(signal),
        instance_(instance),
        record_(std::move(record)),
        frame_(Emitter::current().begin(*record_, instance, signal.id, detail)) {
    frame_.hint.run_type = first_run_type(stage);
  }

  // The arguments have yet to be read from the list.
  template <Arity kArity, typename Turn>
  [[gnu::always_inline]] void run(const Turn& turn, Arguments& arguments, va_list& list) {
    const CallPlan& plan = signal_.plan;
    const bool returns_value = kArity == kAnyArity && plan.returns_value();
    ObjectHold hold;
    GValue result;
    record_.while_unlocked([&]() GSIGNAL_INLINE {
      hold.take(Instance(instance_, true).object());
      if (returns_value)
        init_result(plan.result, result);
      Results results(signal_, returns_value ? &result : nullptr);
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        invoke_va<kArity>(callee, arguments, list, results.target());
      });
      results.accumulate(frame_.hint);
    });
    turn.finish();
    frame_.emitter->end(*record_, frame_);
    record_.unlock();
    if (returns_value)
      deliver_result(plan.result, result, list);
  }

  [[nodiscard]] Frame& frame() const { return frame_; }

 private:
  const Signal& signal_;
  GTypeInstance* instance_;
  LockedRecord record_;
  Frame& frame_;
};

}  // namespace gsig
