// The handlers of one instance, in the room of one. A second moves them to an array.
//
// Invariants:
//  - Handlers lie in connection order, so their ids rise and an id is found by binary search.
//  - A disconnected handler leaves a gap. Any change to the list may move the others, so only an id
//    names a handler across one.
//  - A short list is scanned, and a long one has indexes.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "base/hot_path.hpp"
#include "base/lead.hpp"
#include "handlers/data_index.hpp"
#include "handlers/handler.hpp"
#include "handlers/topic_index.hpp"

namespace gsig {

// A part of the list in which an emission has to look at each handler.
struct Stretch {
  // Drops handlers from the front, up to the first that hears the topic. Null if there is none.
  [[gnu::always_inline]] Handler* take_listener(Topic topic) {
    for (; begin != end; ++begin)
      if (begin->traits.hears(topic)) [[likely]]
        return begin++;
    return nullptr;
  }

  Handler* begin = nullptr;
  Handler* end = nullptr;
  Position rest = kNowhere;  // Where to look for the next stretch, if there may be one.
};

class HandlerList {
 public:
  static constexpr Position kMostHandlers = kNowhere - 1;

  HandlerList() : only_{} {}
  HandlerList(const HandlerList&) = delete;
  HandlerList& operator=(const HandlerList&) = delete;

  [[nodiscard]] bool empty() const {
    return has_array() ? array_.size == array_.gaps : only_.is_gone();
  }
  [[nodiscard]] bool full() const { return has_array() && array_.size == kMostHandlers; }
  [[nodiscard]] bool is_long() const { return has_array() && array_.indexes != nullptr; }

  // Gaps included.
  [[nodiscard]] std::span<Handler> all() {
    return has_array() ? std::span(array_.items, array_.size) : std::span(&only_, 1);
  }
  [[nodiscard]] std::span<const Handler> all() const {
    return const_cast<HandlerList*>(this)->all();
  }

  // To what an emission reads first outside the list itself.
  [[nodiscard]] Lead lead() const;

  // Finds doomed handlers too. Null if there is none.
  [[nodiscard]] Handler* find(HandlerId id);
  // Of the first handler with a higher id, or the end.
  [[nodiscard]] Position position_after(HandlerId id) const;

  // The stretches of a topic hold every handler that hears it. A short list has only one.
  [[nodiscard]] Stretch stretch_from(Position position, Topic topic);
  // The same for a long list.
  [[nodiscard]] [[gnu::always_inline]] Stretch indexed_stretch_from(Position position,
                                                                    Topic topic) {
    TopicIndex::Extent extent;
    if (const Topic plain{topic.signal_id, 0}; may_have(plain))
      array_.indexes->by_topic.include(plain, position, extent);
    if (topic.detail != 0 && may_have(topic))
      array_.indexes->by_topic.include(topic, position, extent);
    if (extent.count == 0)
      return {};
    Handler* first = &array_.items[extent.first];
    // Stepping over a few other handlers costs less than coming back here for the next one.
    if (GSIGNAL_USUALLY(extent.last - extent.first < extent.count * kLongestScan))
      return {first, &array_.items[extent.last] + 1};
    return {first, first + 1, extent.first + 1};
  }
  // The first for a short list. `act` is compiled for each case, and so needs no loop for a lone
  // handler.
  template <typename Action>
  [[gnu::always_inline]] std::invoke_result_t<Action, Stretch> with_only_stretch(Topic topic,
                                                                                 Action act) {
    if (!has_array())
      return act(Stretch{&only_, &only_ + 1});
    if (!may_have({topic.signal_id, 0}) && (topic.detail == 0 || !may_have(topic)))
      return act(Stretch{});
    return act(Stretch{array_.items, array_.items + array_.size});
  }

  [[nodiscard]] [[gnu::always_inline]] bool may_have_after_handlers() const {
    return has_array() ? (array_.filter & kAfterBit) != 0 : only_.traits.is_after();
  }

  // Whether the signal has a connected handler, of any detail, blocked or not.
  [[nodiscard]] bool has_any(guint signal_id) const;

  // Whether a connected handler with exactly this topic fits. It asks them in connection order.
  template <typename Predicate>
  bool any_of(Topic topic, Predicate fits) const {
    const auto is_wanted = [&](const Handler& handler) {
      return handler.is_connected() && handler.traits.topic() == topic && fits(handler);
    };
    if (has_array() && !may_have(topic))
      return false;
    const std::span<const Handler> handlers = all();
    if (!is_long())
      return std::any_of(handlers.begin(), handlers.end(), is_wanted);
    const std::span<const Position> positions = array_.indexes->by_topic.positions_of(topic);
    return std::any_of(positions.begin(), positions.end(),
                       [&](Position position) { return is_wanted(handlers[position]); });
  }

  // Visits, in no particular order, at least the connected handlers that have this data.
  template <typename Visitor>
  void for_each_candidate_with(gconstpointer data, Visitor visit) const {
    if (is_long())
      array_.indexes->by_data.for_each_candidate(all(), data, visit);
    else
      for_each(visit);
  }

  // Visits the connected handlers.
  template <typename Visitor>
  void for_each(Visitor visit) const {
    for (const Handler& handler : all())
      if (handler.is_connected())
        visit(handler);
  }

  // The new handler's id must be the highest.
  void append(const Handler& handler);
  void remove(Handler& handler);
  void doom_all();
  // Releases no handler.
  void clear();

 private:
  static constexpr Position kLongestScan = 16;

  struct Indexes {
    TopicIndex by_topic;
    DataIndex by_data;
  };

  // It begins as a Handler does, so `traits` tells which of the two is in use.
  struct Array {
    Traits traits = Traits::of_no_handler();
    Handler* items = nullptr;
    Indexes* indexes = nullptr;  // While the capacity is above kLongestScan.
    Position size = 0;
    Position capacity = 0;
    Position gaps = 0;
    std::uint32_t filter = 0;  // A Bloom filter of what is connected.
  };

  // The filter has 16 bits for topics without a detail and 8 for those with one, so that a crowd of
  // one kind does not hide the absence of the other.
  static constexpr std::uint32_t topic_bit(Topic topic) {
    return topic.detail == 0 ? 1U << topic.signal_id % 16
                             : 1U << 16 << (topic.signal_id + topic.detail) % 8;
  }
  static constexpr std::uint32_t kAfterBit = 1U << 31;

  [[nodiscard]] bool has_array() const { return only_.traits == Traits::of_no_handler(); }
  [[nodiscard]] bool may_have(Topic topic) const { return (array_.filter & topic_bit(topic)) != 0; }

  void grow();
  void compact();
  void index(Position position);
  void index_all();

  union {
    Handler only_;
    Array array_;
  };
};

}  // namespace gsig
