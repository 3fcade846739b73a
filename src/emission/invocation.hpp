// What surrounds the call of one handler or class closure, in every kind of emission.
//
// An invocation has four steps:
//  1. It is made under the record's lock, and copies what it will call, since the handler may move
//     or go as soon as the lock is open.
//  2. before_call() runs with the lock open, and gives the Callee.
//  3. after_call() follows the call, with the lock still open.
//  4. finish() runs under the lock again.
// From the first step to the last a handler counts as running, so nobody releases it.
#pragma once

#include "handlers/observer.hpp"
#include "handlers/record.hpp"
#include "host/references.hpp"

namespace gsig {

// Ends the call of a handler in a dirty emission, and returns the handler's id. Needs the record's
// lock, and may open it for a while to release the handler.
HandlerId run_deferred(Emission& emission);

// For a handler that watches nothing, when nobody observes.
class FunctionInvocation {
 public:
  FunctionInvocation(Emission& emission, const Handler& handler, const Callee& callee)
      : emission_(emission), callee_(callee) {
    emission.handler.id = handler.id;
  }
  // For a direct call.
  FunctionInvocation(Emission& emission, const Handler& handler, bool swapped)
      : FunctionInvocation(emission, handler,
                           Callee::direct(handler.callback, handler.data, swapped)) {}

  [[nodiscard]] const Callee& before_call() const { return callee_; }
  static void after_call() {}

  // Returns 0 if nothing has changed. Otherwise pointers into the list of handlers are stale, and
  // it returns the handler's id, by which the next can be found.
  HandlerId finish() const {
    if (GSIGNAL_SELDOM(emission_.is_dirty))
      return run_deferred(emission_);
    emission_.handler.id = 0;
    return 0;
  }

 protected:
  Emission& emission_;
  const Callee callee_;
};

// For any handler.
class HandlerInvocation : private FunctionInvocation {
 public:
  HandlerInvocation(Emission& emission, const Handler& handler, const Callee& callee, bool observed)
      : FunctionInvocation(emission, handler, callee), observed_(observed) {
    if (handler.form() == Handler::Form::object && !is_recursive_call()) {
      object_ = static_cast<GObject*>(handler.data);
      // The reference has to wait until the lock is open, since it may run a toggle notifier.
      emission.handler.about_to_reference.store(true, std::memory_order_relaxed);
    }
    if (observed_)
      emission.handler.description = handler.describe(emission.instance);
  }

  [[nodiscard]] const Callee& before_call() const {
    RunningHandler& running = emission_.handler;
    if (object_ != nullptr) {
      host::ref(object_);
      running.holds_object = true;
      // Release: pairs with the acquire in Disposal.
      running.about_to_reference.store(false, std::memory_order_release);
    }
    if (observed_)
      observer->handler_call_began(emission_.token(), running.description);
    return callee_;
  }

  void after_call() const {
    if (observed_)
      observer->call_ended(emission_.token());
    if (object_ != nullptr) {
      host::unref(object_);
      emission_.handler.holds_object = false;
    }
  }

  using FunctionInvocation::finish;

 private:
  // As with a closure's guards, only the outermost call references the object. A handler counts as
  // running while the accumulator does, but by then it has dropped its reference.
  [[nodiscard]] bool is_recursive_call() const {
    for (const Emission* outer = emission_.older; outer != nullptr; outer = outer->older)
      if (outer->handler.id == emission_.handler.id && outer->thread == emission_.thread &&
          outer->handler.holds_object)
        return true;
    return false;
  }

  const bool observed_;
  GObject* object_ = nullptr;
};

// For a class closure. That is permanent, so nothing has to keep it alive. The emission notes it
// only so that chaining up knows where to start.
class ClassInvocation {
 public:
  ClassInvocation(Emission& emission, const ClassClosure& closure, const Callee& callee,
                  bool observed)
      : emission_(emission), closure_(closure), callee_(callee), observed_(observed) {}

  [[nodiscard]] const Callee& before_call() const {
    RunningClassClosure& running = emission_.class_call;
    running.has_chained.store(false, std::memory_order_relaxed);
    // Release: another thread that chains up from this emission reads the closure.
    running.closure.store(&closure_, std::memory_order_release);
    if (observed_)
      report_call(emission_, closure_);
    return callee_;
  }

  void after_call() const {
    if (observed_)
      observer->call_ended(emission_.token());
    emission_.class_call.closure.store(nullptr, std::memory_order_relaxed);
  }

  static void finish() {}

 private:
  static void report_call(const Emission& emission, const ClassClosure& closure);

  Emission& emission_;
  const ClassClosure& closure_;
  const Callee callee_;
  const bool observed_;
};

// An observed emission is never a specialized one, so those do not have to ask.
template <Arity kArity>
bool is_observed() {
  return kArity == kAnyArity && observer != nullptr;
}

}  // namespace gsig
