#include "emission/full.hpp"

namespace gsig {

[[gnu::noinline]] Record& find_record_for_emission(const Signal& signal, Instance instance) {
  return (signal.has(G_SIGNAL_NO_RECURSE) ? lock_or_create_record(instance)
                                          : Emitter::lock_record_for(instance))
      .leave_locked();
}

[[gnu::noinline]] bool request_restart(const Record& record, const Signal& signal, GQuark detail,
                                       const void* stack_position) {
  Frame* running = record.find_frame([&](const Frame& frame) {
    return frame.is_emitting(signal.id, detail) && !is_abandoned(frame, stack_position);
  });
  if (running != nullptr)
    running->state = Frame::State::restarting;
  return running != nullptr;
}

}  // namespace gsig
