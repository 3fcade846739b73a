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

// Ends a handler's turn in a disturbed frame, and returns the handler's id. May open the lock for a
// while, to release the handler.
HandlerId do_duties(Frame& frame);

// For a handler that has no tie, when nobody observes.
class PlainTurn {
 public:
  [[gnu::always_inline]] PlainTurn(Frame& frame, const Handler& handler, const Callee& callee)
      : frame_(frame), callee_(callee) {
    frame.running = handler.id;
  }
  // For a direct call.
  [[gnu::always_inline]] PlainTurn(Frame& frame, const Handler& handler, bool swapped)
      : PlainTurn(frame, handler, Callee::direct(handler.callback, handler.data, swapped)) {}

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    invoke(callee_);
  }

  // Returns the handler's id if the frame was disturbed, else 0.
  [[gnu::always_inline]] HandlerId finish() const {
    if (GSIGNAL_SELDOM(frame_.is_disturbed))
      return do_duties(frame_);
    frame_.running = 0;
    return 0;
  }

 protected:
  Frame& frame_;
  const Callee callee_;
};

// For any handler. `direct` says that a direct call can replace the marshaller in charge.
class HandlerTurn : private PlainTurn {
 public:
  [[gnu::always_inline]] HandlerTurn(Frame& frame, Handler& handler, const Signal& signal,
                                     bool direct, bool observed)
      : PlainTurn(frame, handler, handler.callee(signal, direct)), observed_(observed) {
    if (handler.form() == Handler::Form::object)
      choose_object(handler);
    if (observed_) [[unlikely]]
      frame.observed_handler = handler.describe(frame.instance);
  }
  // For a direct call of a Form::object, when nobody observes.
  [[gnu::always_inline]] HandlerTurn(Frame& frame, const Handler& handler)
      : PlainTurn(frame, handler, handler.traits.is_swapped()), observed_(false) {
    choose_object(handler);
  }

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    if (object_ != nullptr) {
      host::ref(object_);
      frame_.is_in_object_handler = true;
      // Release: pairs with the acquire in Disposal.
      frame_.about_to_reference.store(false, std::memory_order_release);
    }
    if (observed_) [[unlikely]]
      observer->handler_call_began(frame_.token(), frame_.observed_handler);
    invoke(callee_);
    if (observed_) [[unlikely]]
      observer->call_ended(frame_.token());
    if (object_ != nullptr) {
      host::unref(object_);
      frame_.is_in_object_handler = false;
    }
  }

  using PlainTurn::finish;

 private:
  [[gnu::always_inline]] void choose_object(const Handler& handler) {
    if (is_recursive_call())
      return;
    object_ = static_cast<GObject*>(handler.data);
    frame_.about_to_reference.store(true, std::memory_order_relaxed);
  }

  // As with a closure's guards, only the outermost call references the object. A handler
  // counts as running while the accumulator does, but by then it has dropped its reference.
  [[nodiscard]] bool is_recursive_call() const {
    for (const Frame* outer = frame_.older; outer != nullptr; outer = outer->older)
      if (outer->running == frame_.running && outer->emitter == frame_.emitter &&
          outer->is_in_object_handler)
        return true;
    return false;
  }

  const bool observed_;
  GObject* object_ = nullptr;
};

// For a class closure, from which chaining up works.
class ClassTurn {
 public:
  [[gnu::always_inline]] ClassTurn(Frame& frame, const ClassClosure& closure, const Callee& callee,
                                   bool observed)
      : frame_(frame), closure_(closure), callee_(callee), observed_(observed) {}

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    frame_.has_chained.store(false, std::memory_order_relaxed);
    // Release: another thread that chains up from this emission reads the closure.
    frame_.class_closure.store(&closure_, std::memory_order_release);
    if (observed_) [[unlikely]]
      report_call(frame_, closure_);
    invoke(callee_);
    if (observed_) [[unlikely]]
      observer->call_ended(frame_.token());
    frame_.class_closure.store(nullptr, std::memory_order_relaxed);
  }

  static void finish() {}

 private:
  static void report_call(const Frame& frame, const ClassClosure& closure);

  Frame& frame_;
  const ClassClosure& closure_;
  const Callee callee_;
  const bool observed_;
};

}  // namespace gsig
