// Where the callees of an emission put their results, and how those become one.
#pragma once

#include <glib-object.h>

#include "marshal/result.hpp"
#include "registry/signal.hpp"

namespace gsig {

// A specialized signal has no result, so for those this compiles to nothing.
template <Arity kArity>
class Accumulation {
 public:
  // `total` is initialized, or null if nobody wants a result and there is no accumulator.
  Accumulation(const Signal& signal, GValue* total)
      : accumulating_(total != nullptr && signal.accumulator != nullptr ? &signal : nullptr),
        total_(total) {
    if (accumulates())
      init_result(signal.plan.result, item_);
  }
  Accumulation(const Accumulation&) = delete;
  Accumulation& operator=(const Accumulation&) = delete;
  ~Accumulation() {
    if (accumulates())
      release_result(accumulating_->plan.result, item_);
  }

  [[nodiscard]] bool accumulates() const { return kArity == kAnyArity && accumulating_ != nullptr; }
  // What the next callee writes to.
  [[nodiscard]] GValue* destination() {
    if (kArity != kAnyArity)
      return nullptr;
    return accumulates() ? &item_ : total_;
  }

  // Follows each callee, with no lock held. False means that the emission is to stop.
  bool accumulate(GSignalInvocationHint& hint) {
    if (!accumulates())
      return true;
    const bool go_on =
        accumulating_->accumulator(&hint, total_, &item_, accumulating_->accumulator_data) != 0;
    reset_result(accumulating_->plan.result, item_);
    hint.run_type = static_cast<GSignalFlags>(hint.run_type & ~G_SIGNAL_ACCUMULATOR_FIRST_RUN);
    return go_on;
  }

 private:
  const Signal* const accumulating_;  // The signal, if it has an accumulator.
  GValue* const total_;
  GValue item_;
};

// The run type at the start of an emission whose first stage is `stage`.
constexpr GSignalFlags first_run_type(guint stage) {
  return static_cast<GSignalFlags>(stage | G_SIGNAL_ACCUMULATOR_FIRST_RUN);
}

}  // namespace gsig
