#include "handlers/list_index.hpp"

#include <algorithm>

namespace gsig {

std::size_t ListIndex::lower_bound(guint rank) const {
  const auto is_lower = [&](const Chain& chain) { return chain.rank < rank; };
  return std::partition_point(ranks_.begin(), ranks_.end(), is_lower) - ranks_.begin();
}

std::span<const Chain> ListIndex::ranks_of(guint signal_id) const {
  const std::span<const Chain> rest =
      ranks().subspan(lower_bound(Traits({signal_id, 0}, false).rank()));
  const guint last = Traits({signal_id, 0}, true).rank();
  std::size_t count = 0;
  while (count < rest.size() && rest[count].rank <= last)
    ++count;
  return rest.first(count);
}

Chain& ListIndex::chain_of(guint rank) {
  const std::size_t index = lower_bound(rank);
  if (index == ranks_.size() || ranks_[index].rank != rank) [[unlikely]] {
    ranks_.push_back({});
    std::copy_backward(ranks_.begin() + index, ranks_.end() - 1, ranks_.end());
    ranks_[index] = {kNowhere, rank};
  }
  return ranks_[index];
}

void ListIndex::extend_by_data(std::span<const Handler> handlers, std::size_t looked_at) {
  // Adding a handler costs about as much as looking at ten, so a search grows by a third.
  constexpr std::size_t kLooksPerAddition = 32;
  if (with_data_ == kAll || looked_at < kLooksPerAddition)
    return;
  if (with_data_ == 0)
    by_data_.links.resize(capacity_);
  const std::size_t end = std::min(with_data_ + looked_at / kLooksPerAddition, handlers.size());
  for (Position position = with_data_; position < end; ++position)
    if (handlers[position].is_connected())
      by_data_.append(data_key_of(handlers[position]), position);
  with_data_ = end == handlers.size() ? kAll : end;
}

void ListIndex::resize(Position capacity) {
  capacity_ = capacity;
  by_topic_.links.resize(capacity);
  rank_links_.resize(capacity);
  if (with_data_ != 0)
    by_data_.links.resize(capacity);
}

void ListIndex::add(const Handler& handler, Position position) {
  by_topic_.append(key_of(handler.traits.topic()), position);
  Chain& chain = chain_of(handler.traits.rank());
  rank_links_.append(chain.first, position);
  ++chain.length;
  if (position < with_data_)
    by_data_.append(data_key_of(handler), position);
}

void ListIndex::remove(const Handler& handler, Position position) {
  by_topic_.remove(key_of(handler.traits.topic()), position);
  Chain& chain = chain_of(handler.traits.rank());
  rank_links_.remove(chain.first, position);
  --chain.length;
  if (position < with_data_)
    by_data_.remove(data_key_of(handler), position);
}

void ListIndex::rebuild(std::span<const Handler> handlers) {
  by_topic_.clear();
  by_data_.clear();
  // Ranks that are in use stay, since inserting them again in any order would be quadratic.
  const auto is_empty = [](const Chain& chain) { return chain.length == 0; };
  for (const Chain* end = std::remove_if(ranks_.begin(), ranks_.end(), is_empty);
       ranks_.end() != end;)
    ranks_.pop_back();
  for (Chain& chain : ranks_)
    chain = {kNowhere, chain.rank};
  for (Position position = 0; position < handlers.size(); ++position)
    if (handlers[position].is_connected())
      add(handlers[position], position);
}

}  // namespace gsig
