#include "observe/state/open_emissions.hpp"

#include <algorithm>

namespace gsig::observe {
namespace {

// Bounds what is kept for coroutines that are destroyed while they are suspended.
constexpr std::size_t kMostSuspended = 1 << 16;

template <typename Predicate>
Level* last_of(std::vector<Level>& levels, Predicate fits) {
  const auto found = std::find_if(levels.rbegin(), levels.rend(), fits);
  return found != levels.rend() ? &*found : nullptr;
}

}  // namespace

Level* OpenEmissions::innermost_emission() {
  return last_of(levels_, [](const Level& level) { return !level.is_call(); });
}

Level* OpenEmissions::innermost_started_call() {
  return last_of(levels_, [](const Level& level) { return level.has_started; });
}

Level& OpenEmissions::begin_emission(EmissionToken token) {
  suspend_below(token);
  if (!suspended_.empty()) [[unlikely]]
    suspended_.erase(token);  // Its stack is in use again, so it was left for good.
  const EmissionToken outer = levels_.empty() ? EmissionToken{} : levels_.back().token;
  const unsigned depth = levels_.empty() ? 1 : levels_.back().depth + 1;
  Level& emission = levels_.emplace_back();
  emission.token = token;
  emission.outer = outer;
  emission.depth = depth;
  return emission;
}

Level& OpenEmissions::begin_call(record::LevelKind kind) {
  Level& call = levels_.emplace_back();
  const Level& within = levels_[levels_.size() - 2];
  call.kind = kind;
  call.signal = within.signal;
  call.address = within.address;
  call.token = within.token;
  call.instance = within.instance;
  call.type = within.type;
  call.signal_id = within.signal_id;
  call.detail = within.detail;
  call.depth = within.depth;
  return call;
}

Level OpenEmissions::end_innermost() {
  const Level level = levels_.back();
  levels_.pop_back();
  // Relaxed: the mirror may be torn anyway while the thread runs.
  mirror_.depth.store(levels_.size(), std::memory_order_relaxed);
  if (levels_.size() >= record::Thread::kLevels) [[unlikely]]
    share(levels_[levels_.size() - record::Thread::kLevels]);
  return level;
}

void OpenEmissions::share(const Level& level) {
  mirror_.levels[(&level - levels_.data()) % record::Thread::kLevels] = level;
  // Release: a thread that is killed between the two leaves no level that is half written.
  mirror_.depth.store(levels_.size(), std::memory_order_release);
}

// Stacks grow downwards, so an emission encloses only what lies below its token.
void OpenEmissions::suspend_below(EmissionToken position) {
  while (!levels_.empty() && levels_.back().token <= position) {
    suspend_innermost();
  }
}

void OpenEmissions::suspend_innermost() {
  if (suspended_.size() == kMostSuspended)
    suspended_.clear();
  const EmissionToken token = levels_.back().token;
  std::vector<Level>& kept = suspended_[token];
  while (!levels_.empty() && levels_.back().token == token) {
    kept.push_back(end_innermost());
    listeners_.suspended(kept.back());
  }
}

bool OpenEmissions::find_again(EmissionToken token) {
  if (suspended_.contains(token)) {
    suspend_below(token);
    resume(token);
    return true;
  }
  if (std::none_of(levels_.begin(), levels_.end(),
                   [&](const Level& level) { return level.token == token; }))
    return false;
  while (levels_.back().token != token) {
    suspend_innermost();
  }
  return true;
}

// The emissions that it began in come back with it, if they left with it.
void OpenEmissions::resume(EmissionToken token) {
  std::vector<Level> returning;
  while (const auto node = suspended_.extract(token)) {
    returning.insert(returning.end(), node.mapped().begin(), node.mapped().end());
    token = returning.back().outer;
  }
  for (auto level = returning.rbegin(); level != returning.rend(); ++level) {
    levels_.push_back(*level);
    listeners_.resumed(levels_.back());
    share(levels_.back());
  }
}

}  // namespace gsig::observe
