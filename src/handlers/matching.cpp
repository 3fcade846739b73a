#include "handlers/matching.hpp"

#include <array>
#include <utility>

#include "handlers/access.hpp"
#include "handlers/removal.hpp"

namespace gsig {
namespace {

// A search is compiled for each choice of these, so its loop asks only what the mask selects.
constexpr guint kByTraits = 1;
constexpr guint kByClosure = 2;
constexpr guint kByFunction = 4;
constexpr guint kByData = 8;
constexpr guint kChoices = 16;

bool selects(const Criteria& criteria, guint criterion) { return (criteria.mask & criterion) != 0; }

guint questions_of(const Criteria& criteria) {
  static_assert(G_SIGNAL_MATCH_CLOSURE == 2 * kByClosure &&
                G_SIGNAL_MATCH_FUNC == 2 * kByFunction && G_SIGNAL_MATCH_DATA == 2 * kByData);
  return (criteria.mask / 2 & (kByClosure | kByFunction | kByData)) |
         (selects(criteria, G_SIGNAL_MATCH_DETAIL | G_SIGNAL_MATCH_UNBLOCKED) ? kByTraits : 0);
}

Traits::Pattern pattern_of(const Criteria& c) {
  Traits::Pattern pattern;
  if (selects(c, G_SIGNAL_MATCH_ID))
    pattern.require_signal(c.signal_id);
  if (selects(c, G_SIGNAL_MATCH_DETAIL))
    pattern.require_detail(c.detail);
  if (selects(c, G_SIGNAL_MATCH_UNBLOCKED))
    pattern.require_unblocked();
  return pattern;
}

// No handler has such a signal, closure or function, though some have no closure or no function.
bool is_hopeless(const Criteria& c) {
  return (selects(c, G_SIGNAL_MATCH_ID) && c.signal_id > Signal::kLastId) ||
         (selects(c, G_SIGNAL_MATCH_CLOSURE) && c.closure == nullptr) ||
         (selects(c, G_SIGNAL_MATCH_FUNC) && c.function == nullptr);
}

template <guint kQuestions>
[[gnu::always_inline]] inline bool has_callee(const Handler& handler, const Criteria& c) {
  return ((kQuestions & kByClosure) == 0 || handler.current_closure() == c.closure) &&
         ((kQuestions & kByData) == 0 || handler.current_data() == c.data) &&
         ((kQuestions & kByFunction) == 0 ||
          as_marshal_data(handler.current_callback()) == c.function);
}

// Looks for the first match in search order, or with `all` for every one.
class Search {
 public:
  Search(const Criteria& criteria, SearchOrder* all)
      : criteria_(criteria), pattern_(pattern_of(criteria)), all_(all) {}

  // Returns the id of the first match, or 0.
  HandlerId run(Instance instance) {
    if (is_hopeless(criteria_))
      return 0;
    if (const LockedRecord record = lock_record(instance)) {
      handlers_ = record->handlers.all();
      if (ListIndex* index = record->handlers.index())
        use(*index);
      else
        (this->*kScan[questions_of(criteria_)])();
    }
    return first_.id;
  }

 private:
  enum class Order { of_search, any };

  void keep(const Handler& match) {
    if (all_ != nullptr)
      all_->add(match);
    else
      first_ = std::min(first_, SearchOrder::Entry::of(match));
  }

  template <guint kQuestions>
  void scan() {
    for (const Handler& handler : handlers_)
      if (pattern_.fits(handler.traits) && has_callee<kQuestions>(handler, criteria_))
        keep(handler);
  }

  // Returns how many handlers it looked at, if it asks for their data.
  template <guint kQuestions>
  std::size_t walk_for(std::span<const Chain> chains, const Links& links, Order order) {
    // Copies, which stay in registers.
    const Criteria criteria = criteria_;
    const Traits::Pattern pattern = pattern_;
    const Handler* const handlers = handlers_.data();
    const Links::View view = links.view();
    std::size_t looked_at = 0;
    for (const Chain& chain : chains) {
      for (Position at = chain.first; at != kNowhere; at = view.next_of(at)) {
        const Handler& handler = handlers[at];
        looked_at += (kQuestions & kByData) != 0 ? 1 : 0;
        if (((kQuestions & kByTraits) != 0 && !pattern.fits(handler.traits)) ||
            !has_callee<kQuestions>(handler, criteria) || !pattern.fits(handler.traits)) [[likely]]
          continue;
        keep(handler);
        if (all_ == nullptr && order == Order::of_search)
          return looked_at;
      }
    }
    return looked_at;
  }

  std::size_t walk(std::span<const Chain> chains, const Links& links, Order order) {
    return (this->*kWalk[questions_of(criteria_)])(chains, links, order);
  }

  // Chains in another order must be followed to their ends, and their matches sorted. So they are
  // taken only if that cannot cost more than going by rank, which may end at its first handler.
  [[nodiscard]] bool is_shortcut(std::span<const Chain> chains, const Links& links,
                                 std::span<const Chain> ranks) const {
    constexpr Position kFew = 4;
    constexpr Position kSmallShare = 16;
    Position most = kFew;
    if (all_ != nullptr)
      most += (ranks.size() > 2 ? handlers_.size() : length_of(ranks)) / kSmallShare;
    Position length = 0;
    for (const Chain& chain : chains)
      length += links.count(chain.first, most + 1 - length);
    return length <= most;
  }

  static std::size_t length_of(std::span<const Chain> ranks) {
    std::size_t length = 0;
    for (const Chain& chain : ranks)
      length += chain.length;
    return length;
  }

  void use(ListIndex& index) {
    const std::span<const Chain> ranks =
        selects(criteria_, G_SIGNAL_MATCH_ID) ? index.ranks_of(criteria_.signal_id) : index.ranks();
    if (!selects(criteria_, G_SIGNAL_MATCH_DATA)) {
      walk_by_topic_or_rank(index, ranks);
    } else if (const auto with_data = index.candidates_with(criteria_.data); !with_data) {
      index.extend_by_data(handlers_, walk_by_topic_or_rank(index, ranks));
    } else if (is_shortcut(*with_data, index.data_links(), ranks)) {
      walk(*with_data, index.data_links(), Order::any);
    } else {
      walk_by_topic_or_rank(index, ranks);
    }
  }

  std::size_t walk_by_topic_or_rank(const ListIndex& index, std::span<const Chain> ranks) {
    if (selects(criteria_, G_SIGNAL_MATCH_ID) && selects(criteria_, G_SIGNAL_MATCH_DETAIL)) {
      const std::array topic{Chain{index.first_of({criteria_.signal_id, criteria_.detail})}};
      // A topic is linked in connection order, which within one rank is the search order.
      if (ranks.size() < 2 || ranks[0].length == 0 || ranks[1].length == 0)
        return walk(topic, index.topic_links(), Order::of_search);
      if (is_shortcut(topic, index.topic_links(), ranks))
        return walk(topic, index.topic_links(), Order::any);
    }
    return walk(ranks, index.rank_links(), Order::of_search);
  }

  static const std::array<void (Search::*)(), kChoices> kScan;
  static const std::array<decltype(&Search::walk), kChoices> kWalk;

  const Criteria& criteria_;
  const Traits::Pattern pattern_;
  SearchOrder* const all_;
  std::span<const Handler> handlers_;
  SearchOrder::Entry first_{G_MAXUINT, 0};
};

constexpr auto kEveryChoice = std::make_integer_sequence<guint, kChoices>();

constinit const decltype(Search::kScan) Search::kScan =
    []<guint... kQuestions>(std::integer_sequence<guint, kQuestions...>) {
  return std::array{&Search::scan<kQuestions & ~kByTraits>...};
}
(kEveryChoice);

constinit const decltype(Search::kWalk) Search::kWalk =
    []<guint... kQuestions>(std::integer_sequence<guint, kQuestions...>) {
  return std::array{&Search::walk_for<kQuestions>...};
}
(kEveryChoice);

}  // namespace

HandlerId first_match(Instance instance, const Criteria& criteria) {
  return Search(criteria, nullptr).run(instance);
}

SearchOrder all_matches(Instance instance, const Criteria& criteria) {
  SearchOrder found;
  Search(criteria, &found).run(instance);
  return found;
}

bool has_handler(Instance instance, guint signal_id, GQuark detail, bool may_be_blocked) {
  const guint mask =
      G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DETAIL | (may_be_blocked ? 0 : G_SIGNAL_MATCH_UNBLOCKED);
  return instance.is_marked() &&
         first_match(instance, {mask, signal_id, detail, nullptr, nullptr, nullptr}) != 0;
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
