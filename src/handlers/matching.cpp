#include "handlers/matching.hpp"

#include "handlers/access.hpp"
#include "handlers/removal.hpp"

namespace gsig {
namespace {

bool selects(const Criteria& criteria, GSignalMatchType criterion) {
  return (criteria.mask & criterion) != 0;
}

bool has_function(const Handler& handler, gpointer function) {
  const GCallback callback = handler.current_callback();
  return callback != nullptr && as_marshal_data(callback) == function;
}

bool matches(const Handler& handler, const Criteria& c) {
  return (!selects(c, G_SIGNAL_MATCH_ID) || handler.traits.signal_id() == c.signal_id) &&
         (!selects(c, G_SIGNAL_MATCH_DETAIL) || handler.traits.detail() == c.detail) &&
         (!selects(c, G_SIGNAL_MATCH_UNBLOCKED) || handler.blocks == 0) &&
         (!selects(c, G_SIGNAL_MATCH_DATA) || handler.current_data() == c.data) &&
         (!selects(c, G_SIGNAL_MATCH_CLOSURE) ||
          (c.closure != nullptr && handler.current_closure() == c.closure)) &&
         (!selects(c, G_SIGNAL_MATCH_FUNC) || has_function(handler, c.function));
}

// Goes by the narrowest index that the criteria allow.
template <typename Visitor>
void for_each_match(Instance instance, const Criteria& criteria, Visitor visit) {
  const LockedRecord record = lock_record(instance);
  if (!record)
    return;
  const HandlerList& handlers = record->handlers;
  const auto consider = [&](const Handler& handler) {
    if (matches(handler, criteria))
      visit(handler);
  };
  if (selects(criteria, G_SIGNAL_MATCH_DATA)) {
    handlers.for_each_candidate_with(criteria.data, consider);
  } else if (selects(criteria, G_SIGNAL_MATCH_ID) && selects(criteria, G_SIGNAL_MATCH_DETAIL)) {
    handlers.any_of({criteria.signal_id, criteria.detail}, [&](const Handler& handler) {
      consider(handler);
      return false;
    });
  } else {
    handlers.for_each(consider);
  }
}

}  // namespace

HandlerId first_match(Instance instance, const Criteria& criteria) {
  SearchOrder::Entry first{G_MAXUINT, 0};
  for_each_match(instance, criteria, [&](const Handler& handler) {
    first = std::min(first, SearchOrder::Entry::of(handler));
  });
  return first.id;
}

SearchOrder all_matches(Instance instance, const Criteria& criteria) {
  SearchOrder found;
  for_each_match(instance, criteria, [&](const Handler& handler) { found.add(handler); });
  return found;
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
