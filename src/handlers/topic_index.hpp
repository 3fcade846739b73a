// Finds the handlers of one signal and detail in a long list.
//
// Invariant: the connected handlers of each topic are linked, in connection order.
#pragma once

#include <cstdint>

#include "base/hash_map.hpp"
#include "base/vector.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class TopicIndex {
 public:
  TopicIndex() = default;
  TopicIndex(const TopicIndex&) = delete;
  TopicIndex& operator=(const TopicIndex&) = delete;
  ~TopicIndex();

  // Both give kNowhere if there is none.
  [[nodiscard]] [[gnu::always_inline]] Position first_of(Topic topic) const {
    const Position* first = first_of_topic_.find(key_of(topic));
    return first != nullptr ? *first : kNowhere;
  }
  [[nodiscard]] Position next_of(Position position) const { return links_[position].next; }

  [[nodiscard]] bool has_any(guint signal_id) const {
    const Position* topics = topics_of_signal_.find(signal_id);
    return topics != nullptr && *topics > 0;
  }

  // The position must be the highest of the topic.
  void add(Topic topic, Position position);
  void remove(Topic topic, Position position);

 private:
  struct Links {
    Position next;
    Position previous;  // For the first of a topic, the last.
  };

  static std::uint64_t key_of(Topic topic) {
    return std::uint64_t{topic.signal_id} << 32 | topic.detail;
  }

  Vector<Links> links_;  // By position.
  HashMap<Position> first_of_topic_;
  HashMap<Position> topics_of_signal_;  // How many there are.
};

}  // namespace gsig
