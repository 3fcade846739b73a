#include "emission/turn.hpp"

namespace gsig {

void HandlerTurn::do_duties(Frame& frame) {
  frame.has_duties = false;
  GObject* object = std::exchange(frame.reference_to_drop, nullptr);
  std::optional<Handler> handler = std::exchange(frame.handler_to_release, std::nullopt);
  if (handler && frame.record->bequeath(*handler))
    handler.reset();

  frame.record->while_unlocked(LockHolder::current(), [&] {
    if (handler)
      handler->release();
    if (object != nullptr)
      g_object_unref(object);
  });
}

}  // namespace gsig
