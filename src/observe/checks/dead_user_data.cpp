// A handler is about to be called with data that has died: a finalized object, freed memory, or a
// local variable of a function that has returned.

#include "observe/runtime/listeners.hpp"
#include "observe/state/handler_data.hpp"

namespace gsig::observe::checks::dead_user_data {
namespace {

bool is_dead(const Borrowed& borrowed) {
  if (borrowed.role == Borrowed::Role::script_receiver)
    return false;
  return borrowed.local ? borrowed.local->is_gone() : borrowed.datum->fate != Datum::Fate::alive;
}

struct Death {
  const char* role;
  const char* fate;
  std::uintptr_t identity;
};

Death death_of(const Borrowed& borrowed) {
  if (borrowed.local)
    return {"local of", "returned", word(borrowed.local->owner())};
  const Datum& datum = *borrowed.datum;
  return datum.fate == Datum::Fate::finalized
             ? Death{"object died", "finalized", word(datum.death)}
             : Death{"freed", "freed", HashWords{}(datum.freed->return_addresses)};
}

record::Ref<record::Stack> stack_of_death(const Borrowed& borrowed, Recorder& recorder) {
  if (borrowed.local)
    return borrowed.local->owner();
  const Datum& datum = *borrowed.datum;
  return datum.fate == Datum::Fate::finalized ? datum.death : datum.freed->record(recorder);
}

[[gnu::cold]] void report(Runtime& runtime, const LiveHandler& handler, const Borrowed& borrowed) {
  const Runtime::Lock lock{runtime};
  const Death death = death_of(borrowed);
  runtime.findings.raise(record::Kind::dead_user_data,
                         key(handler.stack, death.identity, handler.callee),
                         [&](Evidence& evidence) {
                           evidence.about(handler)
                               .place("connected", handler.stack)
                               .place(death.role, stack_of_death(borrowed, runtime.recorder))
                               .place("emitted", runtime.here())
                               .add("fate", death.fate);
                           describe_data(evidence, handler, borrowed);
                           if (borrowed.datum && borrowed.datum->type != 0)
                             evidence.add("data_type", g_type_name(borrowed.datum->type));
                         });
}

}  // namespace

void start(Runtime& runtime) {
  follow_handler_data(runtime);
  runtime.events.call_began.listen([&runtime](const Level& call) {
    if (call.handler == nullptr)
      return;
    for (const Borrowed& borrowed : call.handler->borrowed) {
      if (is_dead(borrowed) && still_borrows(*call.handler, borrowed)) [[unlikely]]
        return report(runtime, *call.handler, borrowed);
    }
  });
}

}  // namespace gsig::observe::checks::dead_user_data
