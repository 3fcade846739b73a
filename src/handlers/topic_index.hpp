// Finds the handlers of one signal and detail in a long list.
//
// Invariants:
//  - A topic has an entry for just as long as it has a connected handler.
//  - An entry's positions rise. The last is connected, and so are at least half of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "base/hash_map.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class TopicIndex {
 public:
  TopicIndex() = default;
  TopicIndex(const TopicIndex&) = delete;
  TopicIndex& operator=(const TopicIndex&) = delete;
  ~TopicIndex();

  // Those of the connected handlers with exactly this topic, and of some that are gone.
  [[nodiscard]] [[gnu::always_inline]] std::span<const Position> positions_of(Topic topic) const {
    Entry* entry = entries_.find(key_of(topic));
    return entry != nullptr ? entry->positions() : std::span<Position>();
  }

  // Where some handlers lie: from the first to the last, with others between them.
  struct Extent {
    Position first = kNowhere;
    Position last = 0;
    std::size_t count = 0;
  };
  // Widens the extent by those of the topic's positions that are no lower than `lowest`.
  [[gnu::always_inline]] void include(Topic topic, Position lowest, Extent& extent) const {
    const std::span<const Position> all = positions_of(topic);
    if (all.empty() || all.back() < lowest)
      return;
    const auto first =
        all.front() >= lowest ? all.begin() : std::lower_bound(all.begin(), all.end(), lowest);
    extent = {std::min(extent.first, *first), std::max(extent.last, all.back()),
              extent.count + (all.end() - first)};
  }

  [[nodiscard]] bool has_any(guint signal_id) const {
    return topics_of_signal_.find(signal_id) != nullptr;
  }

  // The position must be the highest.
  void add(Topic topic, Position position);
  // One of the topic's handlers is no longer connected in `handlers`.
  void note_removal(Topic topic, std::span<const Handler> handlers);

 private:
  // Many topics have one handler, which then needs no allocation.
  class Entry {
   public:
    [[nodiscard]] std::span<Position> positions() { return {size_ > 1 ? many_ : &only_, size_}; }
    void push_back(Position position);
    void shrink_to(Position size);

    Position connected = 0;

   private:
    Position size_ = 0;
    union {
      Position only_ = 0;
      Position* many_;  // Has room for the size, rounded up to a power of two.
    };
  };

  static std::uint64_t key_of(Topic topic) {
    return std::uint64_t{topic.signal_id} << 32 | topic.detail;
  }

  HashMap<Entry> entries_;
  HashMap<Position> topics_of_signal_;  // How many there are.
};

}  // namespace gsig
