#include "tool/analyses/call_tree.hpp"
#include "tool/analyses/costs.hpp"
#include "tool/render/page.hpp"
#include "tool/render/page_parts.hpp"

namespace gsig::tool {
namespace page {
namespace {

Json of_node(const CallNode& node) {
  const Callback& callback = *node.row->callback;
  return Json::array({node.parent, callback.name(), node.row->signal->label(), node.self,
                      callback.frame->author == Author::program});
}

Json of_handler(const HandlerCost& cost) {
  std::string name = cost.callback->name();
  if (cost.kind != LevelKind::handler)
    name += fmt::format(" ({})", name_of(cost.kind));
  if (cost.unfinished != 0)
    name += fmt::format(" ({} unfinished)", cost.unfinished);
  return Json::array({cost.calls, cost.total, cost.self, cost.slowest, cost.waiting, name,
                      cost.signal->label(), cost.callback->location()});
}

Json of_signal(const SignalCost& cost) {
  return Json::array({cost.emissions, cost.unheard, cost.calls, cost.total, cost.self, cost.slowest,
                      cost.waiting, cost.signal->label()});
}

}  // namespace
}  // namespace page

std::string profile_page(const Recording& recording, const Costs& costs, const Filter& filter,
                         const Coverage& coverage) {
  page::Json sections = page::Json::array();
  sections.push_back({{"type", "flame"},
                      {"title", "Where the time went"},
                      {"nodes", json::array_of(call_tree_of(recording, filter), page::of_node)}});
  sections.push_back(page::table("Handlers",
                                 {{"calls", "count"},
                                  {"total", "time"},
                                  {"self", "time"},
                                  {"slowest", "time"},
                                  {"waiting", "time"},
                                  {"callback", "text"},
                                  {"signal", "text"},
                                  {"where", "text"}},
                                 json::array_of(costs.handlers, page::of_handler)));
  sections.push_back(page::table("Signals",
                                 {{"emissions", "count"},
                                  {"unheard", "count"},
                                  {"calls", "count"},
                                  {"total", "time"},
                                  {"self", "time"},
                                  {"slowest", "time"},
                                  {"waiting", "time"},
                                  {"signal", "text"}},
                                 json::array_of(costs.signals, page::of_signal)));
  return page::whole("profile", recording, coverage, std::move(sections));
}

}  // namespace gsig::tool
