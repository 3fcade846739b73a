// One search of a list, for the first match in search order or for all matches.
//
// It is compiled for each choice of questions, so that its loops ask only what the mask selects.
//
// Invariant: a search of an indexed list looks at no more handlers than GLib's does, but for a few.
#pragma once

#include <glib-object.h>

#include <span>

#include "handlers/handler_list.hpp"
#include "handlers/matching.hpp"

namespace gsig {

// `kQuestions` is the mask without ID and UNBLOCKED, which a loop asks only of a handler that fits
// otherwise.
template <guint kQuestions>
class Search {
 public:
  // Adds every match to `all`. Without that, returns the id of the first match, or 0.
  static HandlerId run(HandlerList& list, const Criteria& criteria, SearchOrder* all) {
    if (is_hopeless(criteria))
      return 0;
    ListIndex* index = list.index();
    if (index == nullptr)
      return scan(list, criteria, all);
    if (asks(G_SIGNAL_MATCH_DATA) && index->by_data().is_complete())
      return search_by_data(list, criteria, all);
    return search_in_order(list, criteria, all);
  }

 private:
  static constexpr Position kFew = 8;

  static constexpr bool asks(guint question) { return (kQuestions & question) != 0; }

  [[gnu::always_inline]] Search(HandlerList& list, const Criteria& criteria, SearchOrder* all)
      : criteria_(criteria), handlers_(list.all()), all_(all) {
    if (selects(G_SIGNAL_MATCH_ID))
      pattern_.require_signal(criteria.signal_id);
    if (asks(G_SIGNAL_MATCH_DETAIL))
      pattern_.require_detail(criteria.detail);
    if (selects(G_SIGNAL_MATCH_UNBLOCKED))
      pattern_.require_unblocked();
  }

  [[nodiscard]] bool selects(guint criterion) const { return (criteria_.mask & criterion) != 0; }

  // No handler has such a signal, closure or function, though some have no closure or no function.
  [[nodiscard]] static bool is_hopeless(const Criteria& criteria) {
    return (criteria.signal_id > Signal::kLastId && (criteria.mask & G_SIGNAL_MATCH_ID) != 0) ||
           (asks(G_SIGNAL_MATCH_CLOSURE) && criteria.closure == nullptr) ||
           (asks(G_SIGNAL_MATCH_FUNC) && criteria.function == nullptr);
  }

  [[nodiscard]] [[gnu::always_inline]] bool has_callee(const Handler& handler) const {
    return (!asks(G_SIGNAL_MATCH_CLOSURE) || handler.has_closure(criteria_.closure)) &&
           (!asks(G_SIGNAL_MATCH_DATA) || handler.current_data() == criteria_.data) &&
           (!asks(G_SIGNAL_MATCH_FUNC) ||
            as_marshal_data(handler.current_callback()) == criteria_.function);
  }

  [[gnu::always_inline]] void keep(const Handler& match) {
    if (all_ != nullptr)
      all_->add(match);
    else if (first_ == nullptr || SearchOrder::Entry::of(match) < SearchOrder::Entry::of(*first_))
      first_ = &match;
  }

  [[nodiscard]] HandlerId result() const { return first_ != nullptr ? first_->id : 0; }

  // Each of the three ways is a function of its own, so that its loop keeps all in registers.
  [[gnu::noinline]] static HandlerId scan(HandlerList& list, const Criteria& criteria,
                                          SearchOrder* all) {
    Search search(list, criteria, all);
    search.scan();
    return search.result();
  }

  [[gnu::noinline]] static HandlerId search_by_data(HandlerList& list, const Criteria& criteria,
                                                    SearchOrder* all) {
    Search search(list, criteria, all);
    if (!search.may_gain_by_data(list) || !search.follow(list.index()->by_data()))
      return search_in_order(list, criteria, all);
    return search.result();
  }

  [[gnu::noinline]] static HandlerId search_in_order(HandlerList& list, const Criteria& criteria,
                                                     SearchOrder* all) {
    Search search(list, criteria, all);
    search.walk(*list.index(), list);
    return search.result();
  }

  // Where each signal has only a few handlers, those are as quickly seen.
  [[nodiscard]] bool may_gain_by_data(HandlerList& list) const {
    return !selects(G_SIGNAL_MATCH_ID) || list.index()->signals().size() * kFew <= handlers_.size();
  }

  [[gnu::always_inline]] void scan() {
    // The search for a first match narrows as it goes: only a lower rank can still come first.
    guint rank = G_MAXUINT;
    for (const Handler& handler : handlers_) {
      if (!pattern_.fits(handler.traits) || handler.traits.rank() >= rank || !has_callee(handler))
        continue;
      if (all_ != nullptr) {
        all_->add(handler);
        continue;
      }
      first_ = &handler;
      rank = handler.traits.rank();
      if (selects(G_SIGNAL_MATCH_ID) && !handler.traits.is_after())
        return;
    }
  }

  // The chain is in search order, and has only handlers of a signal that fits. True at the end of
  // the search.
  [[gnu::always_inline]] bool walk(std::size_t position, Links::View links) {
    for (; position != kNowhere; position = links.next_of(position)) {
      const Handler& handler = handlers_[position];
      if (asks(G_SIGNAL_MATCH_DETAIL) && !pattern_.fits(handler.traits)) [[likely]]
        continue;
      compared_ += asks(G_SIGNAL_MATCH_DATA) && !asks(G_SIGNAL_MATCH_CLOSURE) ? 1 : 0;
      if (!has_callee(handler) || !pattern_.fits(handler.traits)) [[likely]]
        continue;
      if (all_ == nullptr) {
        first_ = &handler;
        return true;
      }
      all_->add(handler);
    }
    return false;
  }

  // The chains by data are in no useful order, so they have to be followed to their ends, and their
  // matches sorted. That is done only if it cannot cost more than the search order does, which may
  // end at its first handler.
  [[gnu::always_inline]] bool follow(const DataIndex& index) {
    constexpr Position kSmallShare = 16;
    const bool sees_all = all_ != nullptr && !selects(G_SIGNAL_MATCH_ID);
    const Position limit = kFew + (sees_all ? handlers_.size() / kSmallShare : 0);
    const Links& links = index.links();
    const ChainPair chains = index.candidates_with(criteria_.data);
    if (links.count(chains[0], limit) + links.count(chains[1], limit) >= limit)
      return false;
    for (const Position first : chains)
      for (Position position = first; position != kNowhere; position = links.next_of(position))
        if (pattern_.fits(handlers_[position].traits) && has_callee(handlers_[position]))
          keep(handlers_[position]);
    return true;
  }

  [[gnu::always_inline]] void walk(ListIndex& index, const HandlerList& list) {
    SignalChains one;
    std::span<const SignalChains> signals(&one, 1);
    Links::View links = index.signal_links().view();
    if (!selects(G_SIGNAL_MATCH_ID)) {
      signals = index.signals();
    } else if (asks(G_SIGNAL_MATCH_DETAIL)) {
      one.chains = list.chains_of({criteria_.signal_id, criteria_.detail});
      links = index.topic_links().view();
    } else {
      one.chains = index.chains_of(criteria_.signal_id);
    }
    for (const SignalChains& signal : signals)
      if (walk(signal.chains[0], links) || walk(signal.chains[1], links))
        break;
    if (asks(G_SIGNAL_MATCH_DATA))
      index.by_data().extend(handlers_, compared_);
  }

  const Criteria criteria_;  // A copy, which stays in registers.
  const std::span<const Handler> handlers_;
  SearchOrder* const all_;
  Traits::Pattern pattern_;
  const Handler* first_ = nullptr;
  std::size_t compared_ = 0;
};

}  // namespace gsig
