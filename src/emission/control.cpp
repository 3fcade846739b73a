#include "emission/control.hpp"

#include "emission/holding.hpp"
#include "handlers/emitting_thread.hpp"
#include "handlers/observer.hpp"
#include "registry/registry.hpp"
#include "registry/resolution.hpp"

namespace gsig {
namespace {

// Calls act(emission) under the emission's lock. False if no emission on the instance fits. The
// caller's own come first, wherever they are listed: on the instance's record or on its thread's.
template <typename Predicate, typename Action>
bool with_emission(Instance instance, Predicate fits, Action act) {
  EmittingThread& self = EmittingThread::current();
  const auto try_record = [&](const LockedRecord& record, bool own_thread) {
    Emission* emission = !record ? nullptr : record->find_emission([&](const Emission& candidate) {
      return (candidate.thread == &self) == own_thread && candidate.instance == instance.get() &&
             fits(candidate);
    });
    if (emission == nullptr)
      return false;
    emission->is_surplus &= own_thread;  // Another thread's may end while the caller still uses it.
    act(*emission);
    return true;
  };
  // A look without the lock first, since locking another thread's record would end its bias.
  const auto try_thread = [&](EmittingThread& thread) {
    Record& record = thread.own_record();
    return record.newest_emission() != nullptr &&
           try_record(LockedRecord(record), &thread == &self);
  };

  // Each lock is left before the next, since a thread holds one record's lock at a time.
  bool has_emissions = false;
  if (const LockedRecord record = lock_record(instance)) {
    if (try_record(record, true))
      return true;
    has_emissions = record->newest_emission() != nullptr;
  }
  bool found = try_thread(self);
  found = found || (has_emissions && try_record(lock_record(instance), false));
  if (!found)
    PerThread<EmittingThread>::for_each_other(
        [&](EmittingThread& other) { found = found || try_thread(other); });
  return found;
}

constexpr auto kAnyEmission = [](const Emission& /*emission*/) { return true; };

// One step up from the running class closure of an emission.
struct ChainUp {
  Emission* emission = nullptr;
  EmissionToken token{};
  const Signal* signal = nullptr;
  const ClassClosure* from = nullptr;
  const ClassClosure* to = nullptr;

  explicit ChainUp(Instance instance) {
    with_emission(instance, kAnyEmission, [&](Emission& newest) {
      emission = &newest;
      token = newest.token();
      signal = find_signal(newest.hint.signal_id);
      from = newest.class_call.closure.load(std::memory_order_acquire);
    });
    if (from == nullptr)
      return;
    // As in GLib: until a step has led somewhere, each starts from the type's closure as it is now.
    if (!emission->class_call.has_chained.load(std::memory_order_relaxed))
      if (const ClassClosure* now = resolve(signal->id, instance)->class_closure(); now != from)
        swap(std::exchange(from, now), now);
    to = signal->class_closure_above(*from);
    if (to != nullptr)
      emission->class_call.has_chained.store(true, std::memory_order_relaxed);
  }

  [[nodiscard]] Chained outcome() const {
    if (emission == nullptr)
      return {Chained::Status::no_emission, 0};
    return {from != nullptr ? Chained::Status::done : Chained::Status::not_in_class_closure,
            signal->id};
  }

  void take(Arguments& arguments, GValue* result) const {
    if (to->is_skipped(arguments.instance()))
      return;
    // So that the closure above can chain up in turn. Swapping back lets this one chain up again.
    swap(from, to);
    if (observer != nullptr)
      observer->class_call_began(token, to->function(arguments.instance(), signal->plan),
                                 to->closure());
    invoke(to->callee(arguments.instance(), arguments.allow_direct_calls()), arguments, result,
           &emission->hint);
    if (observer != nullptr)
      observer->call_ended(token);
    swap(to, from);
  }

  // Another thread's emission may have moved on meanwhile, and is then left alone.
  void swap(const ClassClosure* expected, const ClassClosure* desired) const {
    emission->class_call.closure.compare_exchange_strong(expected, desired);
  }
};

}  // namespace

[[gnu::flatten]] Stop stop_emission(Instance instance, guint signal_id, GQuark detail) {
  Stop outcome = Stop::no_emission;
  EmissionToken token{};
  with_emission(
      instance, [&](const Emission& emission) { return emission.is_emitting(signal_id, detail); },
      [&](Emission& emission) {
        outcome = emission.state == Emission::State::in_hooks ? Stop::in_hook : Stop::done;
        token = emission.token();
        if (emission.state == Emission::State::going_on)
          emission.interrupt(Emission::State::stopped);
      });
  if (observer != nullptr && outcome == Stop::done)
    observer->emission_stopped(token);
  return outcome;
}

[[gnu::flatten]] GSignalInvocationHint* invocation_hint(Instance instance) {
  GSignalInvocationHint* hint = nullptr;
  with_emission(instance, kAnyEmission, [&](Emission& emission) { hint = &emission.hint; });
  return hint;
}

Chained chain_up(Instance instance, const GValue* values, GValue* result) {
  const ChainUp up(instance);
  if (up.to != nullptr) {
    Arguments arguments(up.signal->plan, instance.get(), const_cast<GValue*>(values));
    arguments.adopt(result);
    up.take(arguments, result);
  }
  return up.outcome();
}

Chained chain_up(Instance instance, va_list& list) {
  const ChainUp up(instance);
  if (up.to != nullptr) {
    GSIGNAL_STACK_VALUES(values, kAnyArity, up.signal->plan);
    with_collected<kAnyArity>(
        up.signal->plan, instance, list, values,
        [&](Arguments& arguments, GValue* result) { up.take(arguments, result); });
  }
  return up.outcome();
}

}  // namespace gsig
