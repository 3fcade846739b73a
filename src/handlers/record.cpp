#include "handlers/record.hpp"

#include <algorithm>

namespace gsig {

[[gnu::noinline]] Stretch Record::stretch_from(Position position, const Frame& frame) {
  const Stretch stretch = handlers.stretch_from(position, frame.topic());
  if (stretch.begin == stretch.end || stretch.end[-1].id <= frame.newest_handler)
    return stretch;
  Handler* first_new = handlers.all().data() + handlers.position_after(frame.newest_handler);
  return {std::min(stretch.begin, first_new), first_new};
}

void Record::add(const Handler& handler) {
  for_each_frame([&](Frame& frame) {
    frame.is_disturbed = true;
    frame.newest_handler = std::min<HandlerId>(frame.newest_handler, handler.id - 1);
  });
  handlers.append(handler);
}

std::optional<Handler> Record::remove(Handler& listed) {
  const Handler handler = listed;
  for_each_frame([](Frame& frame) { frame.is_disturbed = true; });
  handlers.remove(listed);

  if (!handler.needs_release() || bequeath(handler))
    return std::nullopt;
  return handler;
}

bool Record::bequeath(const Handler& handler) const {
  Frame* heir = find_frame([&](const Frame& frame) { return frame.running == handler.id; });
  if (heir == nullptr)
    return false;
  heir->handler_to_release = handler;
  heir->is_disturbed = true;
  return true;
}

}  // namespace gsig
