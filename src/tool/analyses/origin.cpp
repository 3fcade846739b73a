#include "tool/analyses/origin.hpp"

#include <algorithm>

#include "tool/analyses/authorship.hpp"

namespace gsig::tool {
namespace origin {
namespace {

bool involves_program(const Callback* callback) {
  return callback != nullptr && acts_for_the_program(*callback->frame);
}

// The program is below nearly every stack, so only the frame that acted counts.
bool involves_program(const Stack* stack) {
  const Frame* actor = stack->actor();
  return actor != nullptr && acts_for_the_program(*actor);
}

bool involves_program(const Facts& facts) {
  return std::any_of(facts.all.begin(), facts.all.end(), [](const Fact& fact) {
    if (const auto* stack = std::get_if<Stack*>(&fact.value))
      return involves_program(*stack);
    if (const auto* callback = std::get_if<Callback*>(&fact.value))
      return involves_program(*callback);
    const auto* groups = std::get_if<std::vector<Facts>>(&fact.value);
    return groups != nullptr && std::any_of(groups->begin(), groups->end(), [](const Facts& group) {
             return involves_program(group);
           });
  });
}

// Whoever calls a toolkit from another thread than the main one has chosen that thread.
bool involves_program(const Place& place, const Process& process) {
  const std::vector<const Frame*> frames = place.stack->frames();
  const bool is_on_worker = place.thread_id != 0 && place.thread_id != process.id;
  return involves_program(place.stack) ||
         (is_on_worker && std::any_of(frames.begin(), frames.end(), [](const Frame* frame) {
            return acts_for_the_program(*frame);
          }));
}

// A stack that begins in GLib may have lost a function of the program to a tail call.
bool is_surely_toolkits(const Stack& stack) {
  const Frame* actor = stack.actor();
  return actor != nullptr && (!actor->language.empty() || !is_in_glib(*stack.frames().front()));
}

}  // namespace
}  // namespace origin

Origin origin_of(const Finding& finding, const Observation& seen) {
  using namespace origin;
  const Place* blamed = finding.blamed_place();
  const bool is_toolkits =
      finding.kind->may_be_toolkits && blamed != nullptr && is_surely_toolkits(*blamed->stack) &&
      !involves_program(finding.callback) && !involves_program(seen.facts) &&
      std::none_of(finding.places.begin(), finding.places.end(),
                   [&](const Place& place) { return involves_program(place, *finding.process); });
  return is_toolkits ? Origin::toolkit : Origin::program;
}

}  // namespace gsig::tool
