#include "handlers/record.hpp"

#include <algorithm>

namespace gsig {

void Record::add(const Handler& handler) {
  for_each_emission([&](Emission& emission) {
    // Appending may move the array, and the new handler has to wait for the next emission.
    emission.is_dirty = true;
    emission.progress.newest_handler =
        std::min<HandlerId>(emission.progress.newest_handler, handler.id - 1);
  });
  handlers.append(handler);
}

std::optional<Handler> Record::remove(Handler& listed) {
  // A copy, since the list may move or reuse `listed` as soon as it is removed.
  const Handler handler = listed;
  for_each_emission([&](Emission& emission) {
    emission.is_dirty = true;
    if (emission.progress.cursor)
      handlers.step_off(listed, *emission.progress.cursor);
  });
  if (handlers.remove(listed))
    lose_cursors();

  // An observer is told of every release, so that it knows when the last call has returned.
  if ((!handler.needs_release() && observer == nullptr) || defer_release(handler))
    return std::nullopt;
  return handler;
}

bool Record::defer_release(const Handler& handler) const {
  // Any one of them will do: when its call returns, it looks for another before it releases.
  Emission* runner =
      find_emission([&](const Emission& emission) { return emission.handler.id == handler.id; });
  if (runner == nullptr)
    return false;
  LockHolder::current().begin_change();
  runner->deferred.handler_to_release = handler;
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
    emission.progress.cursor.reset();
  });
}

}  // namespace gsig
