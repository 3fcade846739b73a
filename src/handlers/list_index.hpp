// The three ways into a long list of handlers.
//
//  - By topic, for emissions.
//  - By rank, which gives the search order. A search that follows it looks at the handlers that
//  GLib
//    looks at, and at no others.
//  - By data, which most lists never need. Each search for data that had to go by rank adds a few
//    handlers to it, so that no search pays for all of them.
//
// Invariant: the first two hold every connected handler, and the third those below `with_data_`.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "base/vector.hpp"
#include "handlers/chains.hpp"
#include "handlers/handler.hpp"

namespace gsig {

struct Chain {
  Position first;
  guint rank = 0;  // Only by rank, as is the length.
  Position length = 0;
};

class ListIndex {
 public:
  explicit ListIndex(Position capacity) { resize(capacity); }

  [[nodiscard]] [[gnu::always_inline]] Position first_of(Topic topic) const {
    return by_topic_.first_of(key_of(topic));
  }
  [[nodiscard]] const Links& topic_links() const { return by_topic_.links; }

  // In search order. Some may be empty.
  [[nodiscard]] std::span<const Chain> ranks() const { return ranks_; }
  [[nodiscard]] std::span<const Chain> ranks_of(guint signal_id) const;
  [[nodiscard]] const Links& rank_links() const { return rank_links_; }

  // The handlers that were connected with this data, and the program's closures, whose data can
  // change at any time. Nothing until the index by data is complete.
  [[nodiscard]] std::optional<std::array<Chain, 2>> candidates_with(gconstpointer data) const {
    if (with_data_ != kAll)
      return std::nullopt;
    return {{{{by_data_.first_of(address_of(data))}, {by_data_.first_of(key_of_closures())}}}};
  }
  [[nodiscard]] const Links& data_links() const { return by_data_.links; }
  // For a search for data that has looked at this many handlers without the index.
  void extend_by_data(std::span<const Handler> handlers, std::size_t looked_at);

  void resize(Position capacity);
  // The position must be the highest in use.
  void add(const Handler& handler, Position position);
  void remove(const Handler& handler, Position position);
  // For when handlers have moved, or have been doomed.
  void rebuild(std::span<const Handler> handlers);

 private:
  static constexpr Position kAll = kNowhere;

  static KeyedChains::Key key_of(Topic topic) {
    return std::uint64_t{topic.signal_id} << 32 | topic.detail;
  }
  // An address that no program has for its data.
  [[nodiscard]] KeyedChains::Key key_of_closures() const { return address_of(this); }
  [[nodiscard]] KeyedChains::Key data_key_of(const Handler& handler) const {
    return handler.form() == Handler::Form::closure ? key_of_closures() : address_of(handler.data);
  }

  // The index in `ranks_` of the first with this rank or a higher one.
  [[nodiscard]] std::size_t lower_bound(guint rank) const;
  Chain& chain_of(guint rank);

  KeyedChains by_topic_;
  Vector<Chain, 2> ranks_;
  Links rank_links_;
  KeyedChains by_data_;
  Position with_data_ = 0;
  Position capacity_ = 0;
};

}  // namespace gsig
