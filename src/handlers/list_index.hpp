// The ways into an indexed list of handlers.
//
//  - By id.
//  - By topic and stage, for emissions.
//  - By signal and stage, which is the search order. A search that follows it looks at the handlers
//    that GLib looks at, and at no others.
//  - By data, once searches have asked for that.
//
// Invariant: a doomed handler is found only by its id.
#pragma once

#include <span>

#include "base/vector.hpp"
#include "handlers/chains.hpp"
#include "handlers/data_index.hpp"
#include "handlers/handler.hpp"
#include "handlers/id_index.hpp"

namespace gsig {

struct SignalChains {
  ChainPair chains;
  guint signal_id = 0;
};

class ListIndex {
 public:
  [[nodiscard]] const IdIndex& by_id() const { return by_id_; }

  [[nodiscard]] [[gnu::always_inline]] Position first_of(Topic topic, bool after) const {
    return by_topic_.first_of(key_of(topic, after));
  }
  [[nodiscard]] const Links& topic_links() const { return by_topic_.links; }

  // By rising id. Some may have no handlers left.
  [[nodiscard]] std::span<const SignalChains> signals() const { return signals_; }
  [[nodiscard]] ChainPair chains_of(guint signal_id) {
    return seek(signal_id) ? signals_[recent_].chains : kNoChains;
  }
  [[nodiscard]] const Links& signal_links() const { return signal_links_; }

  [[nodiscard]] DataIndex& by_data() { return by_data_; }

  // The position must be the highest in use.
  void add(const Handler& handler, Position position);
  // Before the handler is marked as gone.
  void remove(const Handler& handler, Position position);
  // For when the list has grown, and nothing has moved within it.
  void resize(std::span<const Handler> handlers, Position capacity);
  // For a new index, and for when handlers have moved or been doomed.
  void rebuild(std::span<const Handler> handlers, Position capacity);

 private:
  static KeyedChains::Key key_of(Topic topic, bool after) {
    return std::uint64_t{2 * topic.signal_id + (after ? 1 : 0)} << 32 | topic.detail;
  }

  // Calls in a row are mostly about one signal, so the last position is tried first.
  // Leaves `recent_` where the signal is, or belongs.
  [[gnu::always_inline]] bool seek(guint signal_id) {
    return (recent_ < signals_.size() && signals_[recent_].signal_id == signal_id) ||
           search(signal_id);
  }
  bool search(guint signal_id);
  Position& signal_chain_of(Traits traits);
  void link(const Handler& handler, Position position);

  KeyedChains by_topic_;
  IdIndex by_id_;
  Vector<SignalChains, 2> signals_;
  std::size_t recent_ = 0;
  Links signal_links_;
  DataIndex by_data_;
};

}  // namespace gsig
