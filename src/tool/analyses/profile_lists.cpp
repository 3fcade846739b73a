#include "tool/analyses/profile_lists.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "tool/analyses/authorship.hpp"
#include "tool/analyses/listed_calls.hpp"

namespace gsig::tool {
namespace profile_lists {
namespace {

constexpr std::array kTellingFirst{Miss::blocked,        Miss::stopped,       Miss::accumulated,
                                   Miss::connected_late, Miss::instance_died, Miss::other_detail,
                                   Miss::disconnected,   Miss::never_emitted};

// The rows of one signal, callback and connecting line.
struct Site {
  std::int64_t called = 0;
  std::int64_t uncalled = 0;
  std::map<std::pair<Miss, std::string>, MissRow> reasons;
};

std::string label_of(const Stack* stack) { return stack != nullptr ? stack->label() : ""; }

std::string label_of(const Callback* callback) {
  return callback != nullptr ? callback->name() + callback->location() : "";
}

// It has no line of the script, since the interpreter is collecting garbage or shutting down.
bool is_interpreters_own(const Stack* stack) {
  const Frame* site = stack != nullptr ? stack->site() : nullptr;
  return site != nullptr && site->author != Author::program && acts_for_the_program(*site);
}

Reason reason_of(const MissRow& row) {
  Reason reason = row.reason;
  // Every instance dies some time. That is a reason only if the signal came afterwards.
  if (reason.miss == Miss::instance_died && !row.was_emitted_later)
    reason.miss = Miss::never_emitted;
  if (is_interpreters_own(reason.cause)) {
    reason.cause = nullptr;
    if (reason.miss == Miss::disconnected)
      reason.miss = Miss::never_emitted;
  }
  return reason;
}

std::map<Texts, Site> sites_of(const Recording& recording, Filter filter) {
  filter.only_own = true;
  std::map<Texts, Site> sites;
  for (const MissRow& row : recording.miss_rows) {
    const Call& handler = row.handler;
    if (!is_listed(handler, filter))
      continue;
    Site& site =
        sites[{label_of(handler.callback), handler.signal->label(), label_of(handler.connected)}];
    (row.reason.miss == Miss::none ? site.called : site.uncalled) += row.handlers;
    if (row.reason.miss == Miss::none)
      continue;
    const Reason reason = reason_of(row);
    const auto [same, is_new] = site.reasons.try_emplace(
        {reason.miss, label_of(reason.stopper) + label_of(reason.cause)}, row);
    same->second.reason = reason;
    same->second.handlers += is_new ? 0 : row.handlers;
  }
  return sites;
}

std::vector<UnusedHandlers> unused_of(const Recording& recording, const Filter& filter) {
  std::vector<UnusedHandlers> unused;
  for (const auto& [labels, site] : sites_of(recording, filter)) {
    for (const auto& [cause, row] : site.reasons) {
      if (const std::int64_t handlers = std::min(row.handlers, site.uncalled); handlers > 0)
        unused.push_back({row.handler, row.reason, static_cast<std::uint64_t>(handlers),
                          static_cast<std::uint64_t>(site.called)});
    }
  }
  const auto rank = [](const UnusedHandlers& one) {
    const auto* reason = std::find(kTellingFirst.begin(), kTellingFirst.end(), one.reason.miss);
    return std::pair{one.called != 0, reason - kTellingFirst.begin()};
  };
  std::stable_sort(unused.begin(), unused.end(),
                   [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  return unused;
}

}  // namespace
}  // namespace profile_lists

ProfileLists lists_of(const Recording& recording, const Filter& filter,
                      Nanoseconds shortest_stall) {
  ProfileLists lists;
  if (recording.finds_unused)
    lists.unused = profile_lists::unused_of(recording, filter);
  lists.shortest_stall = std::max(shortest_stall, recording.shortest_stall);
  const auto passes = [&](const Call& call) {
    return filter.keeps(*call.signal, *call.callback, call.connected);
  };
  for (const Stall& stall : recording.stalls) {
    if (stall.duration > lists.shortest_stall &&
        std::any_of(stall.chain.begin(), stall.chain.end(), passes))
      lists.stalls.push_back(&stall);
  }
  return lists;
}

}  // namespace gsig::tool
