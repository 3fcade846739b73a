#include "protocol/type_names.hpp"
#include "tool/findings/advice.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::dead_instance {
namespace {

std::string what_was_given(const std::string& reason, const Finding& finding) {
  if (reason == "null")
    return "NULL";
  return reason == "finalized" ? "a finalized " + readable_type(finding.signal->type)
                               : "freed memory, or something else that is no instance,";
}

std::string fix_for(const std::string& reason, const std::string& function,
                    const Finding& finding) {
  if (reason == "null")
    return "Make the call only while the instance exists: after it is created or looked up, and "
           "before the pointer is cleared.";
  if (function == "g_signal_connect_object" && reason == "invalid")
    return "Pass two objects that are alive. For data that is no GObject, use g_signal_connect().";
  if (!function.starts_with("g_signal_handler"))
    return advise(
        finding,
        {.c = "Hold a reference to the instance for as long as it is used, or keep it in "
              "a weak pointer with g_set_weak_pointer() and test that.",
         .vala = "Keep the instance in an owned variable, and not an unowned or weak one.",
         .other = "Hold a reference to the instance for as long as it is used."},
        "called");
  return advise(
      finding,
      {.c = "An instance's handlers go with it. Connect with g_signal_connect_object() and do not "
            "disconnect, or hold a reference to the instance until after this call.",
       .vala = "An instance's handlers go with it. Leave out this call, or keep the instance in an "
               "owned variable.",
       .other =
           "An instance's handlers go with it. Leave out this call, or hold a reference to the "
           "instance until after it."},
      "called");
}

bool explain(const Observation& seen, Finding& finding) {
  const std::string& reason = seen.facts.text("reason");
  const std::string& function = seen.facts.text("function");
  finding.members.set("function", function).set("reason", reason);
  const bool takes_two = function == "g_signal_connect_object" && reason != "null";
  // g_signal_emit() goes by this name in GLib's messages.
  finding.message = fmt::format(
      "{}() is given {} as {}", function == "g_signal_emit_valist" ? "g_signal_emit" : function,
      what_was_given(reason, finding), takes_two ? "its instance or its object" : "its instance");
  if (!finding.signal->name.empty())
    finding.message += fmt::format(", for the signal \"{}\"", finding.signal->name);
  finding.fix = fix_for(reason, function, finding);
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "dead-instance",
    .summary = "A signal function is given a null or finalized instance",
    .incidental_roles = {"connected"},
    .explain = explain,
};

}  // namespace gsig::tool::findings::dead_instance
