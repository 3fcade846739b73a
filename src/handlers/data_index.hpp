// Finds an instance's handlers by their data. It is built at the first search and catches up at
// each later one, so connecting and disconnecting pay nothing for it.
//
// Invariant: the first covered() handlers keep their positions until the index is thrown away.
#pragma once

#include <span>

#include "base/hash_map.hpp"
#include "base/vector.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class DataIndex {
 public:
  DataIndex() = default;
  DataIndex(const DataIndex&) = delete;
  DataIndex& operator=(const DataIndex&) = delete;
  ~DataIndex() { newest_with_data_.clear(); }

  [[nodiscard]] Position covered() const { return earlier_.size(); }

  // Visits the connected handlers that may have this data: those that were connected with it, and
  // the program's closures, whose data can change at any time.
  template <typename Visitor>
  void for_each_candidate(std::span<const Handler> handlers, gconstpointer data, Visitor visit) {
    catch_up(handlers);
    if (Position* newest = newest_with_data_.find(address_of(data)))
      walk(handlers, newest, visit);
    walk(handlers, &newest_closure_, visit);
  }

 private:
  void catch_up(std::span<const Handler> handlers) {
    for (Position position = covered(); position < handlers.size(); ++position) {
      const Handler& handler = handlers[position];
      Position& newest = handler.form() == Handler::Form::closure
                             ? newest_closure_
                             : newest_with_data_.find_or_insert(address_of(handler.data), kNowhere);
      earlier_.push_back(std::exchange(newest, position));
    }
  }

  // Drops the disconnected ones on its way.
  template <typename Visitor>
  void walk(std::span<const Handler> handlers, Position* link, Visitor visit) {
    while (*link != kNowhere) {
      if (handlers[*link].is_connected()) {
        visit(handlers[*link]);
        link = &earlier_[*link];
      } else {
        *link = earlier_[*link];
      }
    }
  }

  HashMap<Position> newest_with_data_;
  Position newest_closure_ = kNowhere;
  Vector<Position> earlier_;  // For each position, the one before it on the same list.
};

}  // namespace gsig
