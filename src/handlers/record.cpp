#include "handlers/record.hpp"

#include <algorithm>

namespace gsig {

void Record::add(const Handler& handler) {
  for_each_emission([&](Emission& emission) {
    emission.is_dirty = true;
    emission.newest_handler = std::min<HandlerId>(emission.newest_handler, handler.id - 1);
  });
  handlers.append(handler);
}

std::optional<Handler> Record::remove(Handler& listed) {
  const Handler handler = listed;
  for_each_emission([&](Emission& emission) {
    emission.is_dirty = true;
    if (emission.cursor)
      handlers.step_off(listed, *emission.cursor);
  });
  if (handlers.remove(listed))
    lose_cursors();

  // An observer is told of every release, so that it knows when the last call has returned.
  if ((!handler.needs_release() && observer == nullptr) || defer_release(handler))
    return std::nullopt;
  return handler;
}

bool Record::defer_release(const Handler& handler) const {
  Emission* runner =
      find_emission([&](const Emission& emission) { return emission.running == handler.id; });
  if (runner == nullptr)
    return false;
  LockHolder::current().begin_change();
  runner->handler_to_release = handler;
  runner->is_dirty = true;
  return true;
}

void Record::doom_all() {
  handlers.doom_all();
  lose_cursors();
}

void Record::lose_cursors() const {
  for_each_emission([](Emission& emission) {
    emission.is_dirty = true;
    emission.cursor.reset();
  });
}

}  // namespace gsig
