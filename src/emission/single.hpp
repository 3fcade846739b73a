// A single emission: its one callee is called as a va marshaller would, and nothing else happens.
#pragma once

#include <array>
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

  // `values` is room for Arguments.
  template <typename Turn>
  [[gnu::always_inline]] void run(const Turn& turn, va_list& list, GValue* values) {
    const CallPlan& plan = signal_.plan;
    GValue result;
    take(turn, [&]() GSIGNAL_INLINE {
      if (plan.returns_value())
        init_result(plan.result, result);
      Results results(signal_, plan.returns_value() ? &result : nullptr);
      turn.call([&](const Callee& callee) GSIGNAL_INLINE {
        Arguments arguments(plan, instance_, values);
        invoke_va(callee, arguments, list, results.target());
      });
      results.accumulate(frame_.hint);
    });
    if (plan.returns_value())
      deliver_result(plan.result, result, list);
  }

  // For a short signal that holds no arguments.
  template <Arity kArity>
  [[gnu::always_inline]] void run_short(const PlainTurn& turn, va_list& list) {
    take(turn, [&]() GSIGNAL_INLINE {
      std::array<GValue, kArity + 1> values;  // NOLINT(cppcoreguidelines-pro-type-member-init)
      Arguments arguments(signal_.plan, instance_, values.data());
      arguments.read_words<kArity>(list);
      turn.call_short<kArity>(arguments);
    });
  }

  [[nodiscard]] Frame& frame() const { return frame_; }

 private:
  template <typename Turn, typename Call>
  [[gnu::always_inline]] void take(const Turn& turn, Call call) {
    record_.while_unlocked([&]() GSIGNAL_INLINE {
      hold_.take(Instance(instance_, true).object());
      call();
    });
    turn.finish();
    frame_.emitter->end(*record_, frame_);
    record_.unlock();
  }

  const Signal& signal_;
  GTypeInstance* instance_;
  ObjectHold hold_;
  LockedRecord record_;
  Frame& frame_;
};

}  // namespace gsig
