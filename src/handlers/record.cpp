#include "handlers/record.hpp"

#include <algorithm>

namespace gsig {

void Record::add(const Handler& handler) {
  for_each_frame([&](Frame& frame) {
    frame.is_disturbed = true;
    frame.newest_handler = std::min<HandlerId>(frame.newest_handler, handler.id - 1);
  });
  handlers.append(handler);
}

std::optional<Handler> Record::remove(Handler& listed) {
  const Handler handler = listed;
  for_each_frame([&](Frame& frame) {
    frame.is_disturbed = true;
    if (frame.place)
      handlers.step_off(listed, *frame.place);
  });
  if (handlers.remove(listed))
    lose_places();

  // An observer is told of every release, so that it knows when the last call has returned.
  if ((!handler.needs_release() && observer == nullptr) || bequeath(handler))
    return std::nullopt;
  return handler;
}

bool Record::bequeath(const Handler& handler) const {
  Frame* heir = find_frame([&](const Frame& frame) { return frame.running == handler.id; });
  if (heir == nullptr)
    return false;
  LockHolder::current().begin_change();
  heir->handler_to_release = handler;
  heir->is_disturbed = true;
  return true;
}

void Record::doom_all() {
  handlers.doom_all();
  lose_places();
}

void Record::lose_places() const {
  for_each_frame([](Frame& frame) {
    frame.is_disturbed = true;
    frame.place.reset();
  });
}

}  // namespace gsig
