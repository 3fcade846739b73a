#include "emission/control.hpp"

#include "emission/holding.hpp"
#include "handlers/emitter.hpp"
#include "handlers/observer.hpp"
#include "registry/registry.hpp"
#include "registry/resolution.hpp"

namespace gsig {
namespace {

// Calls act(frame) under the frame's lock. False if no frame on the instance fits.
template <typename Predicate, typename Action>
[[gnu::always_inline]] inline bool with_frame(Instance instance, Predicate fits, Action act) {
  Emitter& self = Emitter::current();
  const auto try_record = [&](const LockedRecord& record, bool own_thread) GSIGNAL_INLINE {
    Frame* frame = !record ? nullptr : record->find_frame([&](const Frame& candidate) {
      return (candidate.emitter == &self) == own_thread && candidate.instance == instance.get() &&
             fits(candidate);
    });
    if (frame == nullptr)
      return false;
    frame->is_surplus &= own_thread;  // Another thread's may end while the caller still uses it.
    act(*frame);
    return true;
  };
  const auto try_emitter = [&](Emitter& emitter) GSIGNAL_INLINE {
    Record& record = emitter.own_record();
    return record.newest_frame() != nullptr && try_record(LockedRecord(record), &emitter == &self);
  };

  // Each lock is left before the next, since a thread holds one record's lock at a time.
  bool has_frames = false;
  if (const LockedRecord record = lock_record(instance)) {
    if (try_record(record, true))
      return true;
    has_frames = record->newest_frame() != nullptr;
  }
  bool found = try_emitter(self);
  found = found || (GSIGNAL_SELDOM(has_frames) && try_record(lock_record(instance), false));
  if (!found)
    PerThread<Emitter>::for_each_other([&](Emitter& other)
                                           GSIGNAL_INLINE { found = found || try_emitter(other); });
  return found;
}

constexpr auto kAnyFrame = [](const Frame& /*frame*/) { return true; };

// One step up from the running class closure of an emission.
struct Step {
  Frame* frame = nullptr;
  EmissionToken token{};
  const Signal* signal = nullptr;
  const ClassClosure* from = nullptr;
  const ClassClosure* to = nullptr;

  explicit Step(Instance instance) {
    with_frame(instance, kAnyFrame, [&](Frame& newest) {
      frame = &newest;
      token = newest.token();
      signal = find_signal(newest.hint.signal_id);
      from = newest.class_closure.load(std::memory_order_acquire);
    });
    if (from == nullptr)
      return;
    // Until a step has led somewhere, each starts from the type's closure as it is now.
    if (!frame->has_chained.load(std::memory_order_relaxed))
      if (const ClassClosure* now = resolve(signal->id, instance)->class_closure(); now != from)
        swap(std::exchange(from, now), now);
    to = signal->class_closure_above(*from);
    if (to != nullptr)
      frame->has_chained.store(true, std::memory_order_relaxed);
  }

  [[nodiscard]] Chained outcome() const {
    if (frame == nullptr)
      return {Chained::Status::no_emission, 0};
    return {from != nullptr ? Chained::Status::done : Chained::Status::not_in_class_closure,
            signal->id};
  }

  void take(Arguments& arguments, GValue* result) const {
    if (to->is_skipped(arguments.instance()))
      return;
    swap(from, to);
    if (observer != nullptr)
      observer->class_call_began(token, to->function(arguments.instance(), signal->plan),
                                 to->closure());
    invoke(to->callee(arguments.instance(), arguments.allow_direct_calls()), arguments, result,
           &frame->hint);
    if (observer != nullptr)
      observer->call_ended(token);
    swap(to, from);
  }

  // Another thread's emission may have moved on meanwhile, and is then left alone.
  void swap(const ClassClosure* expected, const ClassClosure* desired) const {
    frame->class_closure.compare_exchange_strong(expected, desired);
  }
};

}  // namespace

Stop stop_emission(Instance instance, guint signal_id, GQuark detail) {
  Stop outcome = Stop::no_emission;
  EmissionToken token{};
  with_frame(
      instance, [&](const Frame& frame) { return frame.is_emitting(signal_id, detail); },
      [&](Frame& frame) {
        outcome = frame.state == Frame::State::in_hooks ? Stop::in_hook : Stop::done;
        token = frame.token();
        if (frame.state == Frame::State::running)
          frame.interrupt(Frame::State::stopped);
      });
  if (observer != nullptr && outcome == Stop::done)
    observer->emission_stopped(token);
  return outcome;
}

GSignalInvocationHint* invocation_hint(Instance instance) {
  GSignalInvocationHint* hint = nullptr;
  with_frame(instance, kAnyFrame, [&](Frame& frame) { hint = &frame.hint; });
  return hint;
}

Chained chain_up(Instance instance, const GValue* values, GValue* result) {
  const Step step(instance);
  if (step.to != nullptr) {
    Arguments arguments(step.signal->plan, instance.get(), const_cast<GValue*>(values));
    arguments.adopt(result);
    step.take(arguments, result);
  }
  return step.outcome();
}

Chained chain_up(Instance instance, va_list& list) {
  const Step step(instance);
  if (step.to != nullptr) {
    GSIGNAL_STACK_VALUES(values, kAnyArity, step.signal->plan);
    with_collected(step.signal->plan, instance, list, values,
                   [&](Arguments& arguments, GValue* result) { step.take(arguments, result); });
  }
  return step.outcome();
}

}  // namespace gsig
