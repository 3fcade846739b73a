#include "observe/collectors/skips.hpp"

#include <algorithm>
#include <utility>

#include "observe/capture/types.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::collectors {
namespace skips {
namespace {

constexpr std::uintptr_t kLast = UINTPTR_MAX;
// Bounds what is kept for emissions that are left by longjmp, or with their coroutine.
constexpr std::size_t kMostOpen = 1 << 16;

}  // namespace
}  // namespace skips

// What one emission has yet to call.
struct Skips::Turns {
  std::vector<std::pair<CallOrder, Skip>> waiting;  // The last turn first.
  record::Ref<record::Callee> last_callee;
  record::Ref<record::Callee> stopper;
  record::Ref<record::Stack> stopped_at;
  bool is_stopped = false;
};

struct Skips::ThreadTurns {
  std::unordered_map<EmissionToken, Turns> open;
};

Skips::Skips(Runtime& runtime, Listener skipped) : runtime_{runtime}, skipped_{std::move(skipped)} {
  Events& events = runtime.events;
  events.blocking_changed.listen(this, &Skips::blocking_changed);
  events.disconnected.listen(
      [this](const LiveHandler& handler, Removal, pid_t) { forget(handler.id); });
  events.emission_stopped.listen(this, &Skips::emission_stopped);
  events.emission_restarts.listen([this](const Level& emission) {
    if (turns_of(emission.token) != nullptr)
      emission_began(emission);
  });
}

Skips::CallOrder Skips::order_of(const HandlerDescription& handler) {
  return key(handler.instance, handler.signal_id, handler.after, handler.id);
}

Skips::Turns* Skips::turns_of(EmissionToken token) {
  ThreadTurns* thread = own_state<ThreadTurns>;
  if (thread == nullptr || thread->open.empty())
    return nullptr;
  const auto found = thread->open.find(token);
  return found != thread->open.end() ? &found->second : nullptr;
}

std::atomic<unsigned>& Skips::bucket(std::uintptr_t instance, std::uintptr_t signal_id) {
  return buckets_[HashWords{}(key(instance, signal_id)) % buckets_.size()];
}

void Skips::watch(const LiveHandler& handler) {
  watched_[orders_[handler.id] = order_of(handler)] = {&handler};
  ++bucket(word(handler.instance), handler.signal_id);
}

void Skips::forget(gulong id) {
  if (const auto node = orders_.extract(id)) {
    const auto& [instance, signal_id, after, own_id] = node.mapped();
    --bucket(instance, signal_id);
    watched_.erase(node.mapped());
  }
}

void Skips::blocking_changed(const LiveHandler& handler, IdUse use) {
  const auto found = watched_.find(order_of(handler));
  if (found == watched_.end())
    return;
  Watched& watched = found->second;
  if (use == IdUse::unblock)
    watched.blocks -= std::min(watched.blocks, 1U);
  else if (watched.blocks++ == 0)
    watched.blocked_at = runtime_.here();
}

void Skips::emission_began(const Level& emission) {
  if (turns_of(emission.token) != nullptr)
    own_state<ThreadTurns>->open.erase(emission.token);
  if (bucket(word(emission.instance), emission.signal_id) == 0)
    return;
  const Runtime::Lock lock{runtime_};
  auto& open = per_thread<ThreadTurns>().open;
  if (open.size() == skips::kMostOpen)
    open.clear();
  Turns& turns = open[emission.token];
  const auto first = watched_.lower_bound(key(emission.instance, emission.signal_id, 0, 0));
  for (auto next =
           watched_.upper_bound(key(emission.instance, emission.signal_id, 1, skips::kLast));
       next != first;) {
    const LiveHandler& handler = *(--next)->second.handler;
    turns.waiting.emplace_back(next->first,
                               Skip{handler.id, handler.signal, handler.callee, handler.stack});
  }
}

void Skips::emission_stopped(EmissionToken token) {
  Turns* turns = turns_of(token);
  if (turns == nullptr || std::exchange(turns->is_stopped, true) || turns->waiting.empty())
    return;
  const Runtime::Lock lock{runtime_};
  turns->stopper = turns->last_callee;
  turns->stopped_at = runtime_.here();
}

void Skips::call_began(Level& emission, const Level& call) {
  Turns* turns = turns_of(emission.token);
  if (turns == nullptr)
    return;
  if (call.handler != nullptr) {
    const CallOrder order = order_of(*call.handler);
    pass_over(emission, *turns, order, false);
    if (!turns->waiting.empty() && turns->waiting.back().first == order)
      turns->waiting.pop_back();
  } else if (call.kind == record::LevelKind::class_handler && !turns->waiting.empty()) {
    // With more stages than one, nothing tells which this is.
    constexpr int kStages = G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP;
    const int stages = query_signal(emission.signal_id).signal_flags & kStages;
    if (stages == G_SIGNAL_RUN_LAST)
      pass_over(emission, *turns, key(emission.instance, emission.signal_id, 1, 0), false);
  }
  turns->last_callee = call.callee;
}

void Skips::emission_ended(Level& emission) {
  if (Turns* turns = turns_of(emission.token)) {
    pass_over(emission, *turns, key(skips::kLast, 0, 0, 0), true);
    own_state<ThreadTurns>->open.erase(emission.token);
  }
}

void Skips::pass_over(Level& emission, Turns& turns, const CallOrder& end, bool has_ended) {
  for (; !turns.waiting.empty() && turns.waiting.back().first < end; turns.waiting.pop_back()) {
    auto& [order, skip] = turns.waiting.back();
    explain(skip, order, emission, turns, has_ended);
    if (skip.miss != record::Miss::none)
      skipped_(emission, skip);
  }
}

void Skips::explain(Skip& skip, const CallOrder& order, const Level& emission, const Turns& turns,
                    bool has_ended) const {
  using record::Miss;
  const Runtime::Lock lock{runtime_};
  const auto found = watched_.find(order);
  if (found == watched_.end()) {
    if (runtime_.handlers.find(skip.id) == nullptr)
      skip.miss = Miss::disconnected;
    return;
  }
  const Watched& watched = found->second;
  const auto blame = [&](Miss miss, record::Ref<record::Callee> stopper,
                         record::Ref<record::Stack> cause) {
    skip.miss = miss;
    skip.stopper = stopper;
    skip.cause = cause;
  };
  if (watched.handler->detail != 0 && watched.handler->detail != emission.detail)
    return blame(Miss::other_detail, {}, {});
  if (watched.blocks == 0 && has_ended) {
    if (turns.is_stopped)
      return blame(Miss::stopped, turns.stopper, turns.stopped_at);
    const GSignalQuery signal = query_signal(emission.signal_id);
    if (!turns.last_callee && (signal.signal_flags & G_SIGNAL_NO_RECURSE) != 0)
      return blame(Miss::restarted, {}, {});
    if (signal.return_type != G_TYPE_NONE)
      return blame(Miss::accumulated, turns.last_callee, {});
  }
  // If it is not blocked now, it was at its turn. Otherwise another thread stopped the emission.
  blame(watched.blocked_at ? Miss::blocked : Miss::stopped, {}, watched.blocked_at);
}

}  // namespace gsig::observe::collectors
