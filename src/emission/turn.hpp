// What surrounds the call of one handler or class closure, in every kind of emission.
#pragma once

#include <optional>

#include "handlers/observer.hpp"
#include "handlers/record.hpp"

namespace gsig {

// Made and finished under the record's lock, with call() in between and the lock open. Meanwhile
// the handler counts as running, so nobody releases it.
class HandlerTurn {
 public:
  [[gnu::always_inline]] HandlerTurn(Frame& frame, Handler& handler, const Signal& signal,
                                     bool direct)
      : frame_(frame), callee_(handler.callee(signal, direct)) {
    if (handler.form == Handler::Form::object && is_outermost(frame, handler)) {
      object_ = handler.tie->object;
      frame.about_to_reference.store(true, std::memory_order_relaxed);
    }
    frame.running = handler.id;
    if (observer != nullptr) [[unlikely]]
      frame.observed_handler = handler.describe(frame.instance);
  }

  template <typename Invoke>
  [[gnu::always_inline]] void call(Invoke invoke) const {
    if (object_ != nullptr) {
      g_object_ref(object_);
      // Release: pairs with the acquire in remove_with_object().
      frame_.about_to_reference.store(false, std::memory_order_release);
    }
    Observer* const watcher = observer;
    if (watcher != nullptr) [[unlikely]]
      watcher->handler_call_began(frame_.observed_handler);
    invoke(callee_);
    if (watcher != nullptr) [[unlikely]]
      watcher->call_ended();
    if (object_ != nullptr)
      g_object_unref(object_);
  }

  // May open the lock for a while, to release the handler.
  [[gnu::always_inline]] static void finish(Frame& frame) {
    frame.running = 0;
    if (frame.has_duties) [[unlikely]]
      do_duties(frame);
  }

 private:
  // As with a closure's guards, a recursive call takes no further reference to the object.
  static bool is_outermost(const Frame& frame, const Handler& handler) {
    return frame.record->find_frame([&](const Frame& other) {
      return other.running == handler.id && other.emitter == frame.emitter;
    }) == nullptr;
  }
  static void do_duties(Frame& frame);

  Frame& frame_;
  Callee callee_;
  GObject* object_ = nullptr;
};

// Calls a class closure with no lock held. Chaining up works while it runs.
template <typename Invoke>
[[gnu::always_inline]] inline void call_class_closure(Frame& frame, const ClassClosure& closure,
                                                      const Arguments& arguments, Invoke invoke) {
  // Release: another thread that chains up from this emission reads the closure.
  frame.class_closure.store(&closure, std::memory_order_release);
  Observer* const watcher = observer;
  if (watcher != nullptr) [[unlikely]]
    watcher->class_call_began(closure.function(arguments.instance(), arguments.plan()),
                              closure.closure());
  invoke();
  if (watcher != nullptr) [[unlikely]]
    watcher->call_ended();
  frame.class_closure.store(nullptr, std::memory_order_relaxed);
}

}  // namespace gsig
