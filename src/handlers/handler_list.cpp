#include "handlers/handler_list.hpp"

#include <cassert>

namespace gsig {
namespace {

// 4, 8, 12, 18, 27...
Position grown(Position capacity) {
  constexpr std::uint64_t kStep = 4;
  const std::uint64_t old = capacity;
  return std::min<std::uint64_t>(old + std::max(kStep, old / 2), HandlerList::kMostHandlers);
}

}  // namespace

PrefetchHint HandlerList::prefetch_hint() const {
  if (is_indexed())
    return {address_of(array_.index), sizeof(KeyedChains)};
  if (has_array())
    return {address_of(array_.items), array_.capacity * sizeof(Handler)};
  if (only_.is_gone())
    return {};
  if (only_.form() == Handler::Form::closure)
    return host::prefetch_hint_for(only_.program_closure());
  return only_.form() == Handler::Form::object
             ? PrefetchHint(address_of(only_.data), sizeof(GObject))
             : PrefetchHint();
}

std::span<Handler> HandlerList::between(HandlerId passed, HandlerId newest) {
  std::span<Handler> handlers = all();
  while (!handlers.empty() && handlers.front().id <= passed)
    handlers = handlers.subspan(1);
  while (!handlers.empty() && handlers.back().id > newest)
    handlers = handlers.first(handlers.size() - 1);
  return handlers;
}

void HandlerList::step_off(const Handler& handler, Cursor& cursor) const {
  for (Position& next : cursor)
    if (next == position_of(handler))
      next = array_.index->topic_links().next_of(next);
}

bool HandlerList::has_any(guint signal_id) const {
  if (is_indexed())
    return array_.index->chains_of(signal_id) != kNoChains;
  const std::span<const Handler> handlers = all();
  return std::any_of(handlers.begin(), handlers.end(), [&](const Handler& handler) {
    return handler.is_connected() && handler.traits.signal_id() == signal_id;
  });
}

bool HandlerList::has(Topic topic, bool may_be_blocked) const {
  if (is_indexed()) {
    const Links::View links = array_.index->topic_links().view();
    for (Position position : chains_of(topic))
      for (; position != kNowhere; position = links.next_of(position))
        if (may_be_blocked || array_.items[position].traits.is_active())
          return true;
    return false;
  }
  Traits::Pattern pattern;
  pattern.require_signal(topic.signal_id);
  pattern.require_detail(topic.detail);
  if (!may_be_blocked)
    pattern.require_unblocked();
  for (const Handler& handler : all())
    if (pattern.fits(handler.traits))
      return true;
  return false;
}

void HandlerList::add_to_filter(const Handler& handler) {
  array_.filter |= topic_bit(handler.traits.topic()) | (handler.traits.is_after() ? kAfterBit : 0);
}

void HandlerList::index_all() {
  if (array_.capacity <= kLongestScan) {
    destroy(std::exchange(array_.index, nullptr));
  } else {
    if (array_.index == nullptr)
      array_.index = create<ListIndex>();
    array_.index->rebuild(all(), array_.capacity);
  }
  // A removal cannot clear its bit, which others may share. So stale bits go only here.
  array_.filter = 0;
  for (const Handler& handler : all())
    if (handler.is_connected())
      add_to_filter(handler);
}

void HandlerList::grow() {
  if (!has_array()) {
    const Position capacity = grown(0);
    Handler* items = allocate<Handler>(capacity);
    items[0] = only_;
    array_ = Array{.items = items, .size = 1, .capacity = capacity};
    return index_all();
  }
  array_.capacity = grown(array_.capacity);
  array_.items = reallocate(array_.items, array_.capacity);
  if (is_indexed())
    array_.index->resize(all(), array_.capacity);
  else if (array_.capacity > kLongestScan)
    index_all();
}

void HandlerList::append(const Handler& handler) {
  if (!has_array() && empty()) {
    only_ = handler;
    return;
  }
  assert(all().empty() || all().back().id < handler.id);  // Searches by id rely on it.
  if (!has_array() || array_.size == array_.capacity) [[unlikely]]
    grow();
  array_.items[array_.size] = handler;
  add_to_filter(handler);
  if (array_.index != nullptr)
    array_.index->add(handler, array_.size);
  ++array_.size;
}

bool HandlerList::remove(Handler& handler) {
  const bool is_swept = !handler.is_connected();
  if (is_indexed())
    array_.index->remove(handler, position_of(handler));
  handler.traits.set_state(Handler::State::gone);
  if (!has_array())
    return false;

  // Closing the gap at once would make removing every handler quadratic. Those at the end cost
  // nothing.
  ++array_.gaps;
  for (; array_.size > 0 && all().back().is_gone(); --array_.size)
    --array_.gaps;
  if (empty())
    array_.filter = 0;
  const bool is_sparse =
      array_.gaps > array_.size / 2 || (is_indexed() && array_.size < array_.capacity / 4);
  // A sweep is about to take the others too.
  if (!is_sparse || (is_swept && !empty()))
    return false;
  compact();
  return true;
}

void HandlerList::compact() {
  const auto is_gap = [](const Handler& handler) { return handler.is_gone(); };
  array_.size = std::remove_if(array_.items, array_.items + array_.size, is_gap) - array_.items;
  array_.gaps = 0;
  if (empty())
    return clear();
  if (is_indexed() && array_.size < array_.capacity / 4) {
    array_.capacity = 2 * array_.size;
    array_.items = reallocate(array_.items, array_.capacity);
  }
  index_all();
}

void HandlerList::doom_all() {
  for (Handler& handler : all())
    if (handler.is_connected())
      handler.traits.set_state(Handler::State::doomed);
  if (has_array())
    index_all();
}

void HandlerList::clear() {
  if (has_array()) {
    destroy(array_.index);
    deallocate(array_.items);
  }
  only_ = Handler{};
}

}  // namespace gsig
