// Works out which handlers an emission passes over, and why. The engine tells only of calls, so
// this notes who is connected when the emission begins, and sees whose turn goes by.
//
// Invariants:
//  - A process has at most one.
//  - It knows only the handlers that its owner has it watch.
//  - Its owner tells it of emissions and calls, and so decides whether a skip comes before them.
#pragma once

#include <functional>
#include <map>

#include "observe/runtime/runtime.hpp"
#include "protocol/misses.hpp"

namespace gsig::observe::collectors {

struct Skip {
  gulong id = 0;
  record::Ref<record::Signal> signal;  // As it was connected.
  record::Ref<record::Callee> callee;
  record::Ref<record::Stack> connected;
  record::Miss miss = record::Miss::none;
  record::Ref<record::Callee> stopper{};
  record::Ref<record::Stack> cause{};  // Where it was blocked, or the emission was stopped.
};

class Skips {
 public:
  // It is called without the lock, with the emission.
  using Listener = std::function<void(Level&, const Skip&)>;

  Skips(Runtime& runtime, Listener skipped);

  // These two need the lock. A handler that is disconnected is forgotten anyway.
  void watch(const LiveHandler& handler);
  void forget(gulong id);

  // These take the lock, if the instance may have a watched handler for the signal.
  void emission_began(const Level& emission);
  void call_began(Level& emission, const Level& call);
  void emission_ended(Level& emission);

 private:
  struct Watched {
    const LiveHandler* handler = nullptr;
    unsigned blocks = 0;
    record::Ref<record::Stack> blocked_at{};  // It stays after the unblock.
  };
  struct Turns;
  struct ThreadTurns;
  // The instance, the signal, whether it runs after, and the id: so in the order of their turns.
  using CallOrder = Key<4>;

  [[nodiscard]] static CallOrder order_of(const HandlerDescription& handler);
  [[nodiscard]] static Turns* turns_of(EmissionToken token);
  [[nodiscard]] std::atomic<unsigned>& bucket(std::uintptr_t instance, std::uintptr_t signal_id);
  void blocking_changed(const LiveHandler& handler, IdUse use);
  void emission_stopped(EmissionToken token);
  // Reports the handlers whose turn is before `end`.
  void pass_over(Level& emission, Turns& turns, const CallOrder& end, bool has_ended);
  void explain(Skip& skip, const CallOrder& order, const Level& emission, const Turns& turns,
               bool has_ended) const;

  Runtime& runtime_;
  Listener skipped_;
  std::map<CallOrder, Watched> watched_;
  std::unordered_map<gulong, CallOrder> orders_;
  // How many watched handlers have each hash, so that most emissions need no lock.
  std::array<std::atomic<unsigned>, 1 << 14> buckets_{};
};

}  // namespace gsig::observe::collectors
