#include "handlers/record.hpp"

namespace gsig {

std::optional<Handler> Record::remove(Position position) {
  const Handler handler = handlers[position];
  for_each_frame([&](Frame& frame) {
    frame.is_disturbed = true;
    for (Position& cursor : frame.cursors)
      if (cursor == position)
        cursor = handler.next;
  });
  handlers.remove(position);

  if (handlers.wants_compaction()) {
    handlers.plan_compaction();
    for_each_frame([&](Frame& frame) {
      for (Position& cursor : frame.cursors)
        cursor = handlers.position_after_compaction(cursor);
    });
    handlers.compact();
  }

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

void Record::doom_all() {
  for_each_frame([](Frame& frame) {
    frame.is_disturbed = true;
    frame.cursors.fill(kNowhere);
  });
  handlers.doom_all();
}

}  // namespace gsig
