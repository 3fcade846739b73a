#include "handlers/handler_list.hpp"

#include <algorithm>

namespace gsig {
namespace {

// 1, 4, 8, 12, 18, 27...
Position grown(Position capacity) {
  constexpr std::uint64_t kStep = 4;
  const std::uint64_t old = capacity;
  const std::uint64_t wanted = old < kStep ? kStep : old + std::max(kStep, old / 2);
  return std::min<std::uint64_t>(wanted, HandlerList::kMostHandlers);
}

}  // namespace

Position HandlerList::find(HandlerId id) const {
  if (size_ == 0)
    return kNowhere;
  // The last position with no higher id, or else 0.
  Position position = 0;
  for (Position count = size_; count > 1; count -= count / 2)
    position += items_[position + count / 2].id <= id ? count / 2 : 0;
  const Handler& found = items_[position];
  return found.id == id && found.state != Handler::State::gone ? position : kNowhere;
}

[[gnu::noinline]] Position HandlerList::look_up(std::uint64_t key) const {
  const Position* first = indexes_->first_of_chain.find(key);
  return first != nullptr ? *first : kNowhere;
}

bool HandlerList::has_any(guint signal_id) const {
  if (indexes_ != nullptr) {
    const Position* chains = indexes_->chains_of_signal.find(signal_id);
    return chains != nullptr && *chains > 0;
  }
  return std::any_of(items_, items_ + size_, [&](const Handler& handler) {
    return handler.signal_id() == signal_id && handler.state == Handler::State::connected;
  });
}

// Everything later in the same chain must be unlinked.
void HandlerList::link(Position position) {
  Handler& handler = items_[position];
  const Chain chain = handler.chain();
  const Position first = indexes_ != nullptr
                             ? indexes_->first_of_chain.find_or_insert(key_of(chain), position)
                             : scan_for(chain);
  handler.next = kNowhere;
  handler.previous = position;
  if (first != position) {
    handler.previous = std::exchange(items_[first].previous, position);
    items_[handler.previous].next = position;
  } else if (indexes_ != nullptr) {
    ++indexes_->chains_of_signal.find_or_insert(chain.signal_id, 0);
  }
  filter_ |= filter_bit(chain);
}

void HandlerList::unlink(Position position) {
  const Handler& handler = items_[position];
  const bool is_first = items_[handler.previous].next != position;
  if (handler.next != kNowhere)
    items_[handler.next].previous = handler.previous;
  else if (!is_first)
    items_[first_of(handler.chain())].previous = handler.previous;

  if (!is_first)
    items_[handler.previous].next = handler.next;
  else if (indexes_ != nullptr && handler.next != kNowhere)
    *indexes_->first_of_chain.find(key_of(handler.chain())) = handler.next;
  else if (indexes_ != nullptr) {
    indexes_->first_of_chain.erase(key_of(handler.chain()));
    --*indexes_->chains_of_signal.find(handler.signal_id());
  }
}

void HandlerList::relink_all() {
  destroy(indexes_);
  indexes_ = capacity_ > kLongestScan ? create<Indexes>() : nullptr;
  filter_ = 0;
  for (Position position = 0; position < size_; ++position) {
    if (items_[position].state == Handler::State::connected)
      link(position);
  }
}

void HandlerList::reallocate(Position capacity) {
  Handler* items = capacity > 1 ? allocate<Handler>(capacity) : &first_item_;
  std::copy_n(items_, size_, items);
  if (items_ != &first_item_)
    deallocate(items_);
  items_ = items;
  capacity_ = std::max<Position>(capacity, 1);
}

void HandlerList::append(const Handler& handler) {
  if (size_ == capacity_) [[unlikely]] {
    reallocate(grown(capacity_));
    if (capacity_ > kLongestScan && indexes_ == nullptr)
      relink_all();
  }
  items_[size_] = handler;
  link(size_++);
}

void HandlerList::remove(Position position) {
  if (items_[position].state == Handler::State::connected)
    unlink(position);
  items_[position].state = Handler::State::gone;
  ++gaps_;
  const Position fixed = indexes_ != nullptr ? indexes_->by_data.covered() : 0;
  for (; size_ > fixed && items_[size_ - 1].state == Handler::State::gone; --size_)
    --gaps_;
  if (empty())
    filter_ = 0;
}

void HandlerList::doom_all() {
  for (Handler& handler : std::span(items_, size_))
    if (handler.state == Handler::State::connected)
      handler.state = Handler::State::doomed;
  relink_all();
}

void HandlerList::clear() {
  size_ = gaps_ = 0;
  reallocate(0);
  relink_all();
}

void HandlerList::plan_compaction() {
  Position survivors = 0;
  for (Handler& handler : std::span(items_, size_))
    if (handler.state != Handler::State::gone)
      handler.previous = survivors++;
}

void HandlerList::compact() {
  size_ =
      std::remove_if(items_, items_ + size_,
                     [](const Handler& handler) { return handler.state == Handler::State::gone; }) -
      items_;
  gaps_ = 0;
  if (capacity_ > kLongestScan && size_ < capacity_ / 4)
    reallocate(2 * size_);
  relink_all();
}

}  // namespace gsig
