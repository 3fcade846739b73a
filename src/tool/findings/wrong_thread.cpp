#include <algorithm>

#include "tool/findings/advice.hpp"
#include "tool/symbols/resolver.hpp"
#include "tool/symbols/source_text.hpp"

namespace gsig::tool::findings::wrong_thread {
namespace {

// What a handler that expects other threads uses, to hand its work over or to guard it.
constexpr std::array<std::string_view, 17> kSignsOfCare{"idle_add",
                                                        "timeout_add",
                                                        "context_invoke",
                                                        "invoke_full",
                                                        ".invoke",
                                                        "Idle.add",
                                                        "signal_idle",
                                                        "async_queue",
                                                        "atomic",
                                                        "Atomic",
                                                        "mutex",
                                                        "Mutex",
                                                        "_lock",
                                                        ".lock",
                                                        " lock",
                                                        "G_LOCK",
                                                        "current_thread() is not"};
constexpr std::array<std::string_view, 1> kGdkLock{"threads_enter"};

bool may_hold_gdk_lock(const Observation& seen) {
  const std::vector<const Frame*> frames = seen.places.front().stack->frames();
  return std::any_of(frames.begin(), frames.end(),
                     [](const Frame* frame) { return file_mentions(*frame, kGdkLock); });
}

bool is_proven(const std::string& reason) {
  return reason != "handler" && reason != "lockable-widget";
}

bool investigate(Observation& seen, Resolver& resolver) {
  const std::string reason = seen.facts.text("reason");
  if (is_proven(reason) || seen.places.empty())
    return true;
  resolver.resolve(seen);
  if (may_hold_gdk_lock(seen) || (reason == "handler" && seen.callback != nullptr &&
                                  function_mentions(*seen.callback->frame, kSignsOfCare)))
    seen.facts.set("is_excused", std::uint64_t{1});
  return !seen.facts.has("is_excused");
}

bool explain(const Observation& seen, Finding& finding) {
  if (seen.facts.has("is_excused"))
    return false;
  const std::string reason = seen.facts.has("reason") ? seen.facts.text("reason") : "named";
  if (!is_proven(reason))
    finding.severity = Severity::warning;
  finding.members.set("reason", reason.ends_with("widget") ? "widget" : reason);
  finding.is_one_per_line = reason != "named";
  finding.distinction = is_proven(reason) ? "proven" : "";
  finding.message =
      fmt::format("{} was emitted on {}, not on the main {}", finding.signal->label(),
                  finding.place("emitted").thread(), finding.place("main thread").thread());
  if (reason == "handler")
    finding.message += fmt::format(", where {} belongs", finding.callback_name());
  if (reason != "named")
    std::erase_if(finding.places, [](const Place& place) { return place.role == "main thread"; });
  finding.fix = fmt::format("Move the call to the main thread, with {}.",
                            advise(finding,
                                   {.c = "g_main_context_invoke() or g_idle_add()",
                                    .python = "GLib.idle_add()",
                                    .javascript = "GLib.idle_add()",
                                    .vala = "Idle.add()",
                                    .glibmm = "a Glib::Dispatcher",
                                    .rust = "glib::idle_add_once() or a channel"},
                                   "emitted"));
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "wrong-thread",
    .summary = "An instance that belongs to the main thread emits on another",
    .incidental_roles = {"main thread"},
    .investigate = investigate,
    .explain = explain,
};

}  // namespace gsig::tool::findings::wrong_thread
