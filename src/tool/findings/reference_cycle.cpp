#include "tool/findings/advice.hpp"
#include "tool/findings/leak_chain.hpp"

namespace gsig::tool::findings::reference_cycle {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const HeldObjects held = explain_chain(seen, finding);
  finding.members.set("handlers", finding.amount);
  // These bindings capture references by default. One that was there at the connect has gone, and
  // nothing but the handler is left to account for the last.
  const Api api = api_of(finding);
  const bool is_proved = held.is_proved || ((api == Api::rust || api == Api::glibmm) &&
                                            seen.facts.number("is_own_emitter_released") != 0);
  if (!is_proved || seen.facts.number("was_handed_over") != 0)
    finding.severity = Severity::warning;
  finding.message =
      fmt::format("{} kept alive only by {} own {}", held.subject,
                  held.count == 1 ? "its" : "their", finding.amount == 1 ? "handler" : "handlers");
  finding.fix = advise(
      finding,
      {.c = "Connect with g_signal_connect_object(), which takes no reference. In a struct or a "
            "lambda, keep a plain pointer or a GWeakRef.",
       .python = "Disconnect the handler when the object is closed, or let it reach the object "
                 "through weakref.ref(). Python's collector cannot see this cycle.",
       .vala = "Connect a method in place of the lambda, or a lambda that uses no local variable. "
               "Those take no reference.",
       .glibmm = "Capture a plain pointer in place of the Glib::RefPtr or the std::shared_ptr, or "
                 "connect with sigc::mem_fun().",
       .gsignal_hpp = "Capture a plain pointer in place of the reference. The handler ends with "
                      "its instance.",
       .rust = "Capture a weak reference, with clone!(@weak ...) or downgrade(), or use the "
               "closure's first argument.",
       .other =
           "Let the handler hold a weak reference, or disconnect it when the object is closed."});
  return held.count != 0;
}

}  // namespace

constinit const Kind kKind{
    .name = "reference-cycle",
    .summary = "Objects own the emitters whose handlers keep them alive",
    .investigate = investigate_notifier,
    .explain = explain,
};

}  // namespace gsig::tool::findings::reference_cycle
