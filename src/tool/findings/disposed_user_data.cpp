#include "tool/findings/advice.hpp"
#include "tool/findings/data_use.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::disposed_user_data {
namespace {

// GTK keeps some of a widget's own handlers until it is finalized, and they are written for that.
bool is_toolkits_own(const Finding& finding) {
  const Stack& connected = *finding.place("connected").stack;
  const bool is_connected_by_program = connected.site() != nullptr &&
                                       connected.site()->author == Author::program &&
                                       connected.agent() == nullptr;
  return finding.callback != nullptr && finding.callback->frame->author != Author::program &&
         !is_connected_by_program;
}

bool explain(const Observation& seen, Finding& finding) {
  const std::string& type = seen.facts.text("data_type");
  finding.members.set("data", hex(seen.facts.number("data"))).set("data_type", type);
  finding.message =
      fmt::format("{} is about to be called for {} with a destroyed {} as its {}",
                  finding.callback_name(), finding.signal->label(), type, name_of_data(seen));
  finding.fix = advise(
      finding,
      {.c = "Connect with g_signal_connect_object(), which disconnects when the object is "
            "destroyed, or disconnect in its dispose and not in its finalize.",
       .python = "Keep the id that connect() returns, and disconnect() it when the object is "
                 "destroyed, as in a handler of its \"destroy\" signal.",
       .javascript = "Keep the id that connect() returns, and disconnect() it when the object is "
                     "destroyed. In GNOME Shell, connectObject() does that.",
       .gsignal_hpp = "Connect with the option `.receiver`, which disconnects at its dispose.",
       .other = "Disconnect the handler when the object is destroyed."});
  return data_use(seen) != ArgumentUse::ignored && !is_toolkits_own(finding);
}

}  // namespace

constinit const Kind kKind{
    .name = "disposed-user-data",
    .summary = "A handler is about to be called for an object that was destroyed",
    .severity = Severity::warning,
    .incidental_roles = {"emitted"},
    .investigate = investigate_data_use,
    .explain = explain,
};

}  // namespace gsig::tool::findings::disposed_user_data
