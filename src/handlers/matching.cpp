#include "handlers/matching.hpp"

#include <array>
#include <utility>

#include "handlers/access.hpp"
#include "handlers/removal.hpp"
#include "handlers/search.hpp"

namespace gsig {
namespace {

constexpr guint kQuestions =
    G_SIGNAL_MATCH_DETAIL | G_SIGNAL_MATCH_CLOSURE | G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA;

constexpr auto kSearchByMask = []<guint... kMasks>(std::integer_sequence<guint, kMasks...>) {
  return std::array{Search<kMasks & kQuestions>::run...};
}
(std::make_integer_sequence<guint, G_SIGNAL_MATCH_MASK + 1>());

[[gnu::always_inline]] inline HandlerId search(Instance instance, const Criteria& criteria,
                                               SearchOrder* all) {
  const LockedRecord record = lock_record(instance);
  return record
             ? kSearchByMask[criteria.mask & G_SIGNAL_MATCH_MASK](record->handlers, criteria, all)
             : 0;
}

}  // namespace

HandlerId first_match(Instance instance, const Criteria& criteria) {
  return search(instance, criteria, nullptr);
}

SearchOrder all_matches(Instance instance, const Criteria& criteria) {
  SearchOrder found;
  search(instance, criteria, &found);
  return found;
}

bool has_handler(Instance instance, guint signal_id, GQuark detail, bool may_be_blocked) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.has({signal_id, detail}, may_be_blocked);
}

guint disconnect_matches(Instance instance, const Criteria& criteria) {
  SearchOrder found = all_matches(instance, criteria);
  const std::span<const SearchOrder::Entry> matches = found.sorted();
  // Asked first, since a notifier may free the instance.
  const bool keeps_record = will_be_swept(instance);
  remove_matches(instance.get(), matches);
  if (!keeps_record)
    trim_record(instance.get());
  return matches.size();
}

}  // namespace gsig
