#include "handlers/topic_index.hpp"

#include <algorithm>
#include <bit>

namespace gsig {

void TopicIndex::Entry::push_back(Position position) {
  if (std::has_single_bit(size_)) {
    const Position first = positions().front();
    many_ = reallocate(size_ > 1 ? many_ : nullptr, 2 * std::size_t{size_});
    many_[0] = first;
  }
  ++size_;
  positions().back() = position;
}

void TopicIndex::Entry::shrink_to(Position size) {
  if (size_ > 1 && size <= 1) {
    const Position first = many_[0];
    deallocate(many_);
    only_ = first;
  }
  size_ = size;
}

TopicIndex::~TopicIndex() {
  entries_.for_each([](Entry& entry) { entry.shrink_to(0); });
  entries_.clear();
  topics_of_signal_.clear();
}

void TopicIndex::add(Topic topic, Position position) {
  Entry& entry = entries_.find_or_insert(key_of(topic), {});
  entry.push_back(position);
  if (++entry.connected == 1)
    ++topics_of_signal_.find_or_insert(topic.signal_id, 0);
}

void TopicIndex::note_removal(Topic topic, std::span<const Handler> handlers) {
  Entry& entry = *entries_.find(key_of(topic));
  if (--entry.connected == 0) {
    entry.shrink_to(0);
    entries_.erase(key_of(topic));
    if (--*topics_of_signal_.find(topic.signal_id) == 0)
      topics_of_signal_.erase(topic.signal_id);
    return;
  }

  const auto has_left = [&](Position position) { return !handlers[position].is_connected(); };
  std::span<Position> positions = entry.positions();
  while (has_left(positions.back()))
    positions = positions.first(positions.size() - 1);
  if (positions.size() / 2 >= entry.connected)
    (void)std::remove_if(positions.begin(), positions.end(), has_left);
  entry.shrink_to(positions.size() / 2 >= entry.connected ? entry.connected : positions.size());
}

}  // namespace gsig
