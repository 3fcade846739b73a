#include "tool/findings/advice.hpp"
#include "tool/findings/data_use.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::dead_user_data {
namespace {

// The first release knew only objects, and recorded no fate.
bool is_object(const Observation& seen) { return seen.facts.has("data_type"); }

bool investigate(Observation& seen, Resolver& resolver) {
  return is_object(seen) || investigate_data_use(seen, resolver);
}

std::string fix_for(const Observation& seen, const Finding& finding) {
  Advice advice{
      .glibmm =
          "Derive the receiver from sigc::trackable and connect with sigc::mem_fun() or "
          "sigc::track_obj(), or keep the sigc::connection and disconnect it in the destructor.",
      .gsignal_hpp =
          "Keep the gsig::Connection in a member of the receiver, so that both go together.",
      .other = "Disconnect the handler before its data goes."};
  if (is_object(seen)) {
    advice.c =
        "Connect with g_signal_connect_object(), which disconnects when the object goes, or "
        "disconnect in the object's dispose.";
    advice.vala = "Keep the handler's id and disconnect it in dispose(), or connect a method.";
  } else if (seen.facts.text("fate") == "returned") {
    advice = {.c = "Disconnect before the function returns, or allocate the data and free it in a "
                   "destroy notifier, given to g_signal_connect_data().",
              .other = "Capture the variable by value, or disconnect before the function returns."};
  } else {
    advice.c =
        "Disconnect before the data is freed, with g_signal_handlers_disconnect_by_data(), or let "
        "a destroy notifier free it, given to g_signal_connect_data().";
  }
  return advise(finding, advice);
}

bool explain(const Observation& seen, Finding& finding) {
  std::string data = "freed memory";
  std::string fate = seen.facts.text("fate");
  finding.members.set("data", hex(seen.facts.number("data")));
  if (is_object(seen)) {
    fate = "finalized";
    data = "a finalized " + seen.facts.text("data_type");
    finding.members.set("data_type", seen.facts.text("data_type"));
  } else {
    if (fate == "returned")
      data = "a local variable of a function that has returned";
    // A stale pointer that is only compared, or passed along, harms nobody.
    if (data_use(seen) != ArgumentUse::dereferenced)
      finding.severity = Severity::warning;
  }
  finding.members.set("fate", fate);
  finding.message =
      fmt::format("{} is about to be called for {} with {} as its {}", finding.callback_name(),
                  finding.signal->label(), data, name_of_data(seen));
  finding.fix = fix_for(seen, finding);
  return data_use(seen) != ArgumentUse::ignored;
}

}  // namespace

constinit const Kind kKind{
    .name = "dead-user-data",
    .summary = "A handler is about to be called with data that has died",
    .incidental_roles = {"emitted"},
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::dead_user_data
