#include "handlers/topic_index.hpp"

#include <utility>

namespace gsig {

TopicIndex::~TopicIndex() {
  first_of_topic_.clear();
  topics_of_signal_.clear();
}

void TopicIndex::add(Topic topic, Position position) {
  while (links_.size() <= position)
    links_.push_back({});
  links_[position] = {kNowhere, position};
  const Position first = first_of_topic_.find_or_insert(key_of(topic), position);
  if (first == position) {
    ++topics_of_signal_.find_or_insert(topic.signal_id, 0);
    return;
  }
  const Position last = std::exchange(links_[first].previous, position);
  links_[position].previous = last;
  links_[last].next = position;
}

void TopicIndex::remove(Topic topic, Position position) {
  const auto [next, previous] = links_[position];
  const bool is_first = links_[previous].next != position;
  if (!is_first) {
    links_[previous].next = next;
    links_[next != kNowhere ? next : first_of(topic)].previous = previous;
  } else if (next != kNowhere) {
    links_[next].previous = previous;
    *first_of_topic_.find(key_of(topic)) = next;
  } else {
    first_of_topic_.erase(key_of(topic));
    --*topics_of_signal_.find(topic.signal_id);
  }
}

}  // namespace gsig
