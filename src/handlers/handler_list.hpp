// The handlers of one instance, in the room of one. A second moves them to an array.
//
// Invariants:
//  - Handlers lie in connection order, so their ids rise.
//  - A disconnected handler leaves a gap. A connection or a removal may move the others.
//  - A list with room for up to kLongestScan handlers is *scanned*. A larger one is *indexed*.
#pragma once

#include <algorithm>
#include <span>

#include "base/hot_path.hpp"
#include "base/prefetch_hint.hpp"
#include "handlers/handler.hpp"
#include "handlers/list_index.hpp"

namespace gsig {

// As much as the kind of an emission depends on, of the handlers that hear it.
struct Listeners {
  Handler* example = nullptr;  // Null if there is none.
  bool are_several = false;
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
  [[nodiscard]] bool is_indexed() const { return has_array() && array_.index != nullptr; }

  // Gaps included.
  [[nodiscard]] std::span<Handler> all() {
    return has_array() ? std::span(array_.items, array_.size) : std::span(&only_, 1);
  }
  [[nodiscard]] std::span<const Handler> all() const {
    return const_cast<HandlerList*>(this)->all();
  }

  // To what an emission reads first outside the list itself.
  [[nodiscard]] PrefetchHint prefetch_hint() const;

  // Finds doomed handlers too. Null if there is none.
  [[nodiscard]] [[gnu::always_inline]] Handler* find(HandlerId id) {
    if (is_indexed())
      return array_.index->by_id().find(id, array_.items);
    const std::span<Handler> handlers = all();
    if (handlers.empty() || handlers.back().id < id)
      return nullptr;
    // One halving, and then a scan: the list is too small for more to pay.
    Handler* handler = &handlers[handlers.size() / 2];
    if (handler->id > id)
      handler = handlers.data();
    while (handler->id < id)
      ++handler;
    return handler->id == id && !handler->is_gone() ? handler : nullptr;
  }

  // For a scanned list.
  [[nodiscard]] Listeners scan_for_listeners(Topic topic) {
    if (!has_array())
      return {only_.traits.hears(topic) ? &only_ : nullptr};
    Listeners found;
    if (may_have({topic.signal_id, 0}) || (topic.detail != 0 && may_have(topic)))
      for (Handler& handler : std::span(array_.items, array_.size))
        if (handler.traits.hears(topic) && std::exchange(found.example, &handler) != nullptr)
          return {&handler, true};
    return found;
  }

  // For an indexed list, which keeps the after handlers in chains of their own.
  [[nodiscard]] Listeners look_up_listeners(Topic topic) const {
    const Listeners normal = look_up_listeners(topic, false);
    if (GSIGNAL_USUALLY(!may_have_after_handlers()) || normal.are_several)
      return normal;
    const Listeners after = look_up_listeners(topic, true);
    return normal.example != nullptr ? Listeners{normal.example, after.example != nullptr} : after;
  }

  // For a scanned list: those with an id above `passed` and up to `newest`.
  [[nodiscard]] std::span<Handler> between(HandlerId passed, HandlerId newest);

  // For an indexed list, these go through the handlers of one stage that hear a topic and have an
  // id above `passed`.
  [[nodiscard]] [[gnu::always_inline]] Cursor start_of(Topic topic, bool after,
                                                       HandlerId passed = 0) const {
    Cursor cursor{first_of({topic.signal_id, 0}, after),
                  topic.detail != 0 ? first_of(topic, after) : kNowhere};
    if (GSIGNAL_SELDOM(passed != 0))
      for (Position& next : cursor)
        while (next != kNowhere && array_.items[next].id <= passed)
          next = array_.index->topic_links().next_of(next);
    return cursor;
  }
  // Null at the end.
  [[nodiscard]] [[gnu::always_inline]] Handler* next_listener(Cursor& cursor) const {
    Handler* const items = array_.items;
    const Links::View links = array_.index->topic_links().view();
    // Positions rise with connection order and kNowhere is the highest, so the lower comes first.
    for (auto& [next, other] = cursor;; std::swap(next, other)) {
      std::size_t position = next;
      for (; GSIGNAL_USUALLY(position < other); position = links.next_of(position)) {
        if (items[position].traits.is_active()) {
          next = links.next_of(position);
          return &items[position];
        }
      }
      next = position;
      if (next == other)  // Both are nowhere.
        return nullptr;
    }
  }
  // Moves the cursor past a handler that is about to be removed.
  void step_off(const Handler& handler, Cursor& cursor) const;

  [[nodiscard]] [[gnu::always_inline]] bool may_have_after_handlers() const {
    return has_array() ? (array_.filter & kAfterBit) != 0 : only_.traits.is_after();
  }

  // Whether the signal has a connected handler, of any detail, blocked or not.
  [[nodiscard]] bool has_any(guint signal_id) const;

  // Whether a connected handler has exactly this topic.
  [[nodiscard]] bool has(Topic topic, bool may_be_blocked) const;

  // For an indexed list: the handlers with exactly this topic.
  [[nodiscard]] [[gnu::always_inline]] ChainPair chains_of(Topic topic) const {
    return {first_of(topic, false), may_have_after_handlers() ? first_of(topic, true) : kNowhere};
  }
  // Null for a scanned list.
  [[nodiscard]] ListIndex* index() { return has_array() ? array_.index : nullptr; }

  // Visits the connected handlers, those of an indexed list in search order.
  template <typename Visitor>
  void for_each(Visitor visit) const {
    if (!is_indexed()) {
      for (const Handler& handler : all())
        if (handler.is_connected())
          visit(handler);
      return;
    }
    const Links& links = array_.index->signal_links();
    for (const SignalChains& signal : array_.index->signals())
      for (Position position : signal.chains)
        for (; position != kNowhere; position = links.next_of(position))
          visit(array_.items[position]);
  }

  // The new handler's id must be the highest.
  void append(const Handler& handler);
  // Returns whether the list was indexed anew, as it also is by doom_all().
  bool remove(Handler& handler);
  void doom_all();
  // Releases no handler.
  void clear();

 private:
  static constexpr Position kLongestScan = 16;

  // It begins as a Handler does, so `traits` tells which of the two is in use.
  struct Array {
    Traits traits = Traits::of_no_handler();
    Handler* items = nullptr;
    ListIndex* index = nullptr;  // While the capacity is above kLongestScan.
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

  // For an indexed list.
  [[nodiscard]] Position position_of(const Handler& handler) const {
    return static_cast<Position>(&handler - array_.items);
  }
  [[nodiscard]] [[gnu::always_inline]] Position first_of(Topic topic, bool after) const {
    return may_have(topic) ? array_.index->first_of(topic, after) : kNowhere;
  }

  [[nodiscard]] Listeners look_up_listeners(Topic topic, bool after) const {
    Cursor cursor = start_of(topic, after);
    Handler* first = next_listener(cursor);
    return {first, first != nullptr && next_listener(cursor) != nullptr};
  }

  void grow();
  void compact();
  void add_to_filter(const Handler& handler);
  void index_all();

  union {
    Handler only_;
    Array array_;
  };
};

}  // namespace gsig
