#include <algorithm>
#include <numeric>
#include <utility>

#include "tool/analyses/causes.hpp"
#include "tool/render/page.hpp"
#include "tool/render/page_parts.hpp"

namespace gsig::tool {
namespace page {
namespace {

constexpr std::size_t kCausesPlotted = 8;

// The sum of the cause's lines, at each census.
Json of_cause(const Cause& cause, std::size_t censuses) {
  std::vector<std::int64_t> live(censuses);
  for (const Population* line : cause.lines) {
    std::int64_t before = 0;
    for (const Population::Change& change : line->series) {
      live[change.census] += change.live - std::exchange(before, change.live);
    }
  }
  std::partial_sum(live.begin(), live.end(), live.begin());
  return {{"label", cause.site != nullptr ? cause.site->label() : "(unknown)"}, {"live", live}};
}

// All handlers, and those of the places that grew most often.
Json plot_of(const Census& census, std::span<const Population* const> lines) {
  const std::vector<CensusTotal>& totals = census.totals();
  std::vector<Cause> causes = causes_of(lines, CensusOrder::peak);
  std::stable_sort(causes.begin(), causes.end(),
                   [](const Cause& a, const Cause& b) { return a.sum.growths > b.sum.growths; });
  causes.resize(std::min(causes.size(), kCausesPlotted));
  Json plotted = Json::array();
  plotted.push_back({{"label", "all"},
                     {"live", json::array_of(totals, [](const auto& one) { return one.live; })}});
  for (const Cause& cause : causes) {
    plotted.push_back(of_cause(cause, totals.size()));
  }
  const auto seconds = [](const CensusTotal& total) {
    return static_cast<double>(total.time) / 1e9;
  };
  return {{"type", "plot"},
          {"title", "Live handlers over time"},
          {"seconds", json::array_of(totals, seconds)},
          {"lines", plotted}};
}

Json table_of(const Census& census, std::span<const Population* const> lines) {
  const bool has_baseline = census.beyond().has_value();
  std::unordered_map<const Stack*, std::string> labels;
  const auto row_of = [&](const Population* line) {
    const HandlerGroup& group = *line->example;
    std::string& connected = labels[group.connected];
    if (connected.empty())
      connected = group.connected->label();
    return Json::array({line->live, has_baseline ? line->beyond : line->growth, line->peak,
                        line->growths, count_instances({&line, 1}), group.signal->label(),
                        group.callback->name(), group.data_type, connected});
  };
  return table("Handlers at the last census",
               {{"live", "count"},
                {has_baseline ? "beyond" : "change", "change"},
                {"peak", "count"},
                {"grew", "count"},
                {"instances", "count"},
                {"signal", "text"},
                {"callback", "text"},
                {"data", "text"},
                {"connected", "text"}},
               json::array_of(lines, row_of));
}

}  // namespace
}  // namespace page

std::string census_page(const Recording& recording, const Census& census,
                        const Coverage& coverage) {
  std::vector<const Population*> lines = census.present();
  const std::vector<const Population*> former = census.former();
  lines.insert(lines.end(), former.begin(), former.end());
  page::Json sections = page::Json::array();
  sections.push_back(page::plot_of(census, lines));
  sections.push_back(page::table_of(census, lines));
  return page::whole("census", recording, coverage, std::move(sections));
}

}  // namespace gsig::tool
