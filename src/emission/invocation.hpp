// What surrounds the call of one handler or class closure, in every kind of emission.
//
// A turn is made under the record's lock. Then call(invoke) runs with the lock open and passes the
// Callee to `invoke`, and finish() runs under the lock again. In between, a handler counts as
// running, so nobody releases it.
#pragma once

#include "handlers/observer.hpp"
#include "handlers/record.hpp"
#include "host/references.hpp"

namespace gsig {

// Observed emissions are all compiled as kAnyArity.
template <Arity kArity>
[[gnu::always_inline]] inline bool is_observed() {
  return kArity == kAnyArity && observer != nullptr;
}

// Ends a handler's turn in a disturbed emission, and returns the handler's id. May open the lock
// for a while, to release the handler.
HandlerId run_deferred(Emission& emission);

// For a handler that has no watch, when nobody observes.
class FunctionInvocation {
 public:
  [[gnu::always_inline]] FunctionInvocation(Emission& emission, const Handler& handler,
                                            const Callee& callee)
      : emission_(emission), callee_(callee) {
    emission.running = handler.id;
  }
  // For a direct call.
  [[gnu::always_inline]] FunctionInvocation(Emission& emission, const Handler& handler,
                                            bool swapped)
      : FunctionInvocation(emission, handler,
                           Callee::direct(handler.callback, handler.data, swapped)) {}

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    invoke(callee_);
  }

  // Returns the handler's id if the emission was disturbed, else 0.
  [[gnu::always_inline]] HandlerId finish() const {
    if (GSIGNAL_SELDOM(emission_.is_dirty))
      return run_deferred(emission_);
    emission_.running = 0;
    return 0;
  }

 protected:
  Emission& emission_;
  const Callee callee_;
};

// For any handler. `direct` says that a direct call can replace the marshaller in charge.
class HandlerInvocation : private FunctionInvocation {
 public:
  [[gnu::always_inline]] HandlerInvocation(Emission& emission, Handler& handler,
                                           const Signal& signal, bool direct, bool observed)
      : FunctionInvocation(emission, handler, handler.callee(signal, direct)), observed_(observed) {
    if (handler.form() == Handler::Form::object)
      choose_object(handler);
    if (observed_) [[unlikely]]
      emission.observed_handler = handler.describe(emission.instance);
  }
  // For a direct call of a Form::object, when nobody observes.
  [[gnu::always_inline]] HandlerInvocation(Emission& emission, const Handler& handler)
      : FunctionInvocation(emission, handler, handler.traits.is_swapped()), observed_(false) {
    choose_object(handler);
  }

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    if (object_ != nullptr) {
      host::ref(object_);
      emission_.is_in_object_handler = true;
      // Release: pairs with the acquire in Disposal.
      emission_.about_to_reference.store(false, std::memory_order_release);
    }
    if (observed_) [[unlikely]]
      observer->handler_call_began(emission_.token(), emission_.observed_handler);
    invoke(callee_);
    if (observed_) [[unlikely]]
      observer->call_ended(emission_.token());
    if (object_ != nullptr) {
      host::unref(object_);
      emission_.is_in_object_handler = false;
    }
  }

  using FunctionInvocation::finish;

 private:
  [[gnu::always_inline]] void choose_object(const Handler& handler) {
    if (is_recursive_call())
      return;
    object_ = static_cast<GObject*>(handler.data);
    emission_.about_to_reference.store(true, std::memory_order_relaxed);
  }

  // As with a closure's guards, only the outermost call references the object. A handler
  // counts as running while the accumulator does, but by then it has dropped its reference.
  [[nodiscard]] bool is_recursive_call() const {
    for (const Emission* outer = emission_.older; outer != nullptr; outer = outer->older)
      if (outer->running == emission_.running && outer->thread == emission_.thread &&
          outer->is_in_object_handler)
        return true;
    return false;
  }

  const bool observed_;
  GObject* object_ = nullptr;
};

// For a class closure, from which chaining up works.
class ClassInvocation {
 public:
  [[gnu::always_inline]] ClassInvocation(Emission& emission, const ClassClosure& closure,
                                         const Callee& callee, bool observed)
      : emission_(emission), closure_(closure), callee_(callee), observed_(observed) {}

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    emission_.has_chained.store(false, std::memory_order_relaxed);
    // Release: another thread that chains up from this emission reads the closure.
    emission_.class_closure.store(&closure_, std::memory_order_release);
    if (observed_) [[unlikely]]
      report_call(emission_, closure_);
    invoke(callee_);
    if (observed_) [[unlikely]]
      observer->call_ended(emission_.token());
    emission_.class_closure.store(nullptr, std::memory_order_relaxed);
  }

  static void finish() {}

 private:
  static void report_call(const Emission& emission, const ClassClosure& closure);

  Emission& emission_;
  const ClassClosure& closure_;
  const Callee callee_;
  const bool observed_;
};

}  // namespace gsig
