// Handler ids in the order in which GLib searches and sweeps: by signal id, normal handlers before
// after handlers, then by connection.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>

#include "base/vector.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class SearchOrder {
 public:
  struct Entry {
    static Entry of(const Handler& handler) { return {handler.traits.rank(), handler.id}; }
    bool operator<(const Entry& other) const {
      return std::tie(rank, id) < std::tie(other.rank, other.id);
    }

    guint rank;
    HandlerId id;
  };

  void add(const Handler& handler) { entries_.push_back(Entry::of(handler)); }

  [[nodiscard]] std::span<const Entry> sorted() {
    if (!std::is_sorted(entries_.begin(), entries_.end()))
      std::sort(entries_.begin(), entries_.end());
    return {entries_.begin(), entries_.size()};
  }

 private:
  Vector<Entry, 16> entries_;
};

}  // namespace gsig
