// The handlers of one instance, in one array. The first needs no allocation.
//
// Invariants:
//  - Handlers lie in connection order, so their ids rise and an id is found by binary search.
//  - A disconnected handler leaves a gap. Positions change only in compact().
//  - The connected handlers of each Chain are linked. The first of a chain is found by scanning
//    while the array is short, and through an index when it is long.
#pragma once

#include <span>

#include "base/hash_map.hpp"
#include "handlers/data_index.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class HandlerList {
 public:
  static constexpr Position kMostHandlers = kNowhere - 1;

  HandlerList() = default;
  HandlerList(const HandlerList&) = delete;
  HandlerList& operator=(const HandlerList&) = delete;

  [[nodiscard]] bool empty() const { return size_ == gaps_; }
  [[nodiscard]] bool full() const { return size_ == kMostHandlers; }
  // Gaps included.
  [[nodiscard]] std::span<const Handler> all() const { return {items_, size_}; }
  Handler& operator[](Position position) { return items_[position]; }
  const Handler& operator[](Position position) const { return items_[position]; }

  // No handler here has a higher id.
  [[nodiscard]] HandlerId newest_id() const { return size_ > 0 ? items_[size_ - 1].id : 0; }
  // Finds doomed handlers too.
  [[nodiscard]] Position find(HandlerId id) const;

  [[nodiscard]] [[gnu::always_inline]] Position first_of(Chain chain) const {
    if ((filter_ & filter_bit(chain)) == 0)
      return kNowhere;
    return indexes_ == nullptr ? scan_for(chain) : look_up(key_of(chain));
  }

  // Where an emission begins a stage.
  [[nodiscard]] [[gnu::always_inline]] Cursors start_of(Chain stage) const {
    return {first_of({stage.signal_id, 0, stage.after}),
            stage.detail != 0 ? first_of(stage) : kNowhere};
  }
  // False means that no signal has an after handler here.
  [[nodiscard]] bool may_have_after_handlers() const { return filter_ >= kFirstAfterBit; }

  // Whether the signal has a connected handler, of any detail, blocked or not.
  [[nodiscard]] bool has_any(guint signal_id) const;

  // Visits, in no particular order, at least the connected handlers that have this data.
  template <typename Visitor>
  void for_each_candidate_with(gconstpointer data, Visitor visit) const {
    if (indexes_ != nullptr)
      indexes_->by_data.for_each_candidate(all(), data, visit);
    else
      for_each(visit);
  }

  // Visits the connected handlers.
  template <typename Visitor>
  void for_each(Visitor visit) const {
    for (const Handler& handler : all())
      if (handler.state == Handler::State::connected)
        visit(handler);
  }

  // The new handler's id must be the highest.
  void append(const Handler& handler);
  void remove(Position position);
  void doom_all();
  // Releases no handler.
  void clear();

  // Closing the gaps takes two steps. Between them, only position_after_compaction() may be used.
  [[nodiscard]] bool wants_compaction() const {
    return gaps_ > size_ / 2 || (capacity_ > kLongestScan && size_ < capacity_ / 4);
  }
  void plan_compaction();
  [[nodiscard]] Position position_after_compaction(Position position) const {
    return position != kNowhere ? items_[position].previous : kNowhere;
  }
  void compact();

 private:
  static constexpr Position kLongestScan = 16;

  // The filter has 16 bits for chains without a detail, 8 for those with one and 8 for after
  // handlers, so that a crowd of one kind does not hide the absence of another.
  static constexpr std::uint32_t kFirstDetailBit = 1U << 16;
  static constexpr std::uint32_t kFirstAfterBit = 1U << 24;
  static constexpr std::uint32_t filter_bit(Chain chain) {
    if (chain.after)
      return kFirstAfterBit << chain.signal_id % 8;
    if (chain.detail != 0)
      return kFirstDetailBit << (chain.signal_id + chain.detail) % 8;
    return 1U << chain.signal_id % 16;
  }

  struct Indexes {
    ~Indexes() {
      first_of_chain.clear();
      chains_of_signal.clear();
    }
    HashMap<Position> first_of_chain;
    HashMap<Position> chains_of_signal;  // How many there are.
    DataIndex by_data;
  };

  [[nodiscard]] Position scan_for(Chain chain) const {
    for (Position position = 0; position < size_; ++position)
      if (items_[position].is_in(chain))
        return position;
    return kNowhere;
  }
  static std::uint64_t key_of(Chain chain) {
    return std::uint64_t{chain.rank()} << 32 | chain.detail;
  }
  [[nodiscard]] Position look_up(std::uint64_t key) const;
  void link(Position position);
  void unlink(Position position);
  void relink_all();
  void reallocate(Position capacity);

  Handler* items_ = &first_item_;
  Indexes* indexes_ = nullptr;  // While the capacity is above kLongestScan.
  Position size_ = 0;
  Position capacity_ = 1;
  Position gaps_ = 0;
  std::uint32_t filter_ = 0;  // A Bloom filter of the chains here.
  Handler first_item_;
};

}  // namespace gsig
