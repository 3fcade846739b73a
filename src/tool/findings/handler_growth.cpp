#include "tool/findings/advice.hpp"
#include "tool/findings/leak_chain.hpp"

namespace gsig::tool::findings::handler_growth {
namespace {

// Fewer may be helpers that their handlers own on purpose.
constexpr std::uint64_t kFewestForAWarning = 3;
constexpr std::uint64_t kFewestForAnError = 32;

bool investigate(Observation& seen, Resolver& resolver) {
  return !seen.facts.has("chain") || investigate_notifier(seen, resolver);
}

void advise_connecting_once(Finding& finding) {
  finding.fix = advise(
      finding,
      {.c = "Connect once, or keep the id and call g_clear_signal_handler() before connecting "
            "again.",
       .glibmm = "Connect once, or keep the sigc::connection and disconnect it before connecting "
                 "again.",
       .gsignal_hpp = "Connect once, or keep the connection in a gsig::Connection.",
       .other = "Connect once, or keep the id and pass it to disconnect() when the handler is no "
                "longer needed."});
}

bool explain_held_objects(const Observation& seen, Finding& finding, const char* at_least) {
  const HeldObjects held = explain_chain(seen, finding);
  const bool is_only_at_exit = seen.facts.number("is_only_at_exit") != 0;
  if (held.is_proved && held.count >= kFewestForAnError && *at_least == '\0' && !is_only_at_exit)
    finding.severity = Severity::error;
  finding.message = fmt::format("{}{} kept alive only by handlers for {}", at_least, held.subject,
                                finding.signal->label());
  finding.fix = advise(
      finding,
      {.c = "Connect with g_signal_connect_object(), which takes no reference and disconnects when "
            "the object goes. Or disconnect when the object is closed.",
       .vala = "Connect a method in place of the lambda, which takes no reference. Or keep the id, "
               "and disconnect it when the object is closed.",
       .glibmm = "Keep the sigc::connection, and disconnect it when the object is closed. Or "
                 "connect with sigc::mem_fun(), and capture no Glib::RefPtr or std::shared_ptr.",
       .gsignal_hpp = "Capture a plain pointer, and let the object keep a gsig::Connection.",
       .rust =
           "Capture a weak reference, with clone!(@weak ...), and disconnect when the object is "
           "closed.",
       .other = "Keep the id, and pass it to disconnect() when the object is closed."});
  if (is_only_at_exit)
    finding.fix += " If the objects were in use until the program quit, this does no harm.";
  return held.count >= kFewestForAWarning;
}

bool explain(const Observation& seen, Finding& finding) {
  finding.members.set("handlers", finding.amount);
  if (seen.facts.number("is_from_survey") == 0) {
    finding.message = fmt::format("{} is connected to one {} {} times, with the same data",
                                  finding.callback_name(), finding.signal->label(), finding.amount);
    advise_connecting_once(finding);
    return true;
  }
  finding.severity = Severity::warning;
  const char* at_least = seen.facts.number("is_early") != 0 ? "at least " : "";
  if (seen.facts.has("chain"))
    return explain_held_objects(seen, finding, at_least);
  finding.message = fmt::format("{}{} from one line have piled up on one {}", at_least,
                                count_of(finding.amount, "handler"), finding.signal->label());
  advise_connecting_once(finding);
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "handler-growth",
    .summary = "Handlers pile up on one instance",
    .grows_by = "handler",
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::handler_growth
