#include "handlers/list_index.hpp"

#include <algorithm>

namespace gsig {

bool ListIndex::search(guint signal_id) {
  const auto is_lower = [&](const SignalChains& one) { return one.signal_id < signal_id; };
  const SignalChains* found = std::partition_point(signals_.begin(), signals_.end(), is_lower);
  recent_ = found - signals_.begin();
  return found != signals_.end() && found->signal_id == signal_id;
}

[[gnu::always_inline]] inline Position& ListIndex::signal_chain_of(Traits traits) {
  if (!seek(traits.signal_id())) [[unlikely]] {
    signals_.push_back({});
    std::copy_backward(signals_.begin() + recent_, signals_.end() - 1, signals_.end());
    signals_[recent_] = {kNoChains, traits.signal_id()};
  }
  return signals_[recent_].chains[traits.is_after() ? 1 : 0];
}

void ListIndex::link(const Handler& handler, Position position) {
  by_topic_.append(key_of(handler.traits.topic(), handler.traits.is_after()), position);
  signal_links_.append(signal_chain_of(handler.traits), position);
}

void ListIndex::add(const Handler& handler, Position position) {
  by_id_.add(handler.id, position);
  link(handler, position);
  by_data_.add(handler, position);
}

void ListIndex::remove(const Handler& handler, Position position) {
  by_id_.remove(handler.id, position);
  if (!handler.is_connected())
    return;
  by_topic_.remove(key_of(handler.traits.topic(), handler.traits.is_after()), position);
  signal_links_.remove(signal_chain_of(handler.traits), position);
  by_data_.remove(handler, position);
}

void ListIndex::resize(std::span<const Handler> handlers, Position capacity) {
  by_topic_.links.resize(capacity);
  signal_links_.resize(capacity);
  by_data_.rebuild(handlers, capacity);
  by_id_.reset(capacity);
  for (Position position = 0; position < handlers.size(); ++position)
    if (!handlers[position].is_gone())
      by_id_.add(handlers[position].id, position);
}

void ListIndex::rebuild(std::span<const Handler> handlers, Position capacity) {
  resize(handlers, capacity);
  by_topic_.clear();
  // Signals that are in use stay, since inserting them again in any order would be quadratic.
  const auto is_unused = [](const SignalChains& one) { return one.chains == kNoChains; };
  const SignalChains* end = std::remove_if(signals_.begin(), signals_.end(), is_unused);
  while (signals_.end() != end)
    signals_.pop_back();
  for (SignalChains& one : signals_)
    one.chains = kNoChains;
  for (Position position = 0; position < handlers.size(); ++position)
    if (handlers[position].is_connected())
      link(handlers[position], position);
}

}  // namespace gsig
