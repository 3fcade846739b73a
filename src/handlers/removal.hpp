// Taking handlers out of the store and releasing them, for the store's own use.
//
// An instance is only an address here, and may be dead: ids are never reused, so an id cannot name
// a handler of a later instance.
#pragma once

#include <glib-object.h>

#include "handlers/observer.hpp"
#include "handlers/record.hpp"
#include "handlers/search_order.hpp"

namespace gsig {

// A handler that has left the store, between its record's lock and its release.
class [[nodiscard]] Disconnection {
 public:
  Disconnection(Record& record, Handler& handler, Removal why);
  // Needs no lock to be held, as it runs user code.
  void finish() const;

 private:
  struct Report {
    HandlerDescription handler;
    Removal why;
    pid_t running_on;
  };

  static std::optional<Report> report(const Record& record, const Handler& handler, Removal why);

  std::optional<Report> report_;
  std::optional<Handler> to_release_;
};

// Both do nothing if the handler is gone already. Otherwise the first unlocks the record.
void remove_from(LockedRecord& record, HandlerId id, Removal why);
void remove_handler(GTypeInstance* instance, HandlerId id, Removal why);

// Removes the handlers from last to first. One that a destroy notifier disconnects before its turn
// is still released at its turn. The record stays, even if it is left idle.
void remove_matches(GTypeInstance* instance, std::span<const SearchOrder::Entry> matches);

// Gives up the instance's record if it is idle.
void trim_record(const GTypeInstance* instance);

// The sweep. Unlocks the record, and gives it up if nothing is left.
void remove_all(LockedRecord& record);

}  // namespace gsig
