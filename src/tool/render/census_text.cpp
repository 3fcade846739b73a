#include "tool/render/census_text.hpp"

namespace gsig::tool {
namespace {

constexpr unsigned kNotableGrowths = 3;

std::string with_sign(std::int64_t number) {
  return fmt::format("{}{}", number > 0 ? "+" : "", number);
}

// At exit a program may have swept away what it leaked all along, so the last table looks back.
std::string history_of(const Population& line, bool looks_back) {
  Texts parts;
  if (const unsigned growths = looks_back ? line.growths : line.streak; growths >= kNotableGrowths)
    parts.push_back(fmt::format("grew {} times", growths));
  if (looks_back && line.peak > line.live)
    parts.push_back(fmt::format("peak {}", line.peak));
  return join(parts, ", ");
}

Row row_of(const Population& line, bool looks_back) {
  const Callback& callback = *line.example->callback;
  const bool hides_binding = !callback.binding.empty() && !callback.frame->function.empty();
  return {
      std::to_string(line.live),
      line.growth != 0 ? with_sign(line.growth) : "",
      line.example->signal->label(),
      hides_binding ? fmt::format("{} ({})", callback.name(), callback.binding) : callback.name(),
      line.example->connected->label(),
      history_of(line, looks_back)};
}

}  // namespace

void print_census(Report& report, const Census& census, std::span<const Population* const> lines,
                  std::size_t top) {
  const std::vector<CensusTotal>& totals = census.totals();
  const CensusTotal& total = totals.back();
  const bool is_first = totals.size() == 1;
  const bool looks_back = total.is_at_exit && !is_first;

  std::string heading =
      fmt::format("census {}: {}", total.is_at_exit ? "at exit" : "after " + duration(total.time),
                  count_of(total.live, "live handler"));
  if (!is_first)
    heading += fmt::format(", {} since the last", with_sign(total.growth));
  if (looks_back && census.peak() > total.live)
    heading += fmt::format(", {} at the peak", census.peak());
  report.heading(heading);
  print_census_table(report, lines, top, !is_first, looks_back);
}

void print_census_table(Report& report, std::span<const Population* const> lines, std::size_t top,
                        bool has_changes, bool looks_back) {
  const std::size_t shown = rows_shown(lines.size(), top);
  std::vector<Row> rows{{"live", "change", "signal", "callback", "connected"}};
  for (const Population* line : lines.first(shown)) {
    rows.push_back(row_of(*line, looks_back));
  }
  for (Row& row : has_changes ? std::span<Row>{} : std::span{rows}) {
    row.erase(row.begin() + 1);
  }
  if (!lines.empty())
    report.table(rows, has_changes ? 2 : 1).rows_left_out(lines.size() - shown);
}

void show_lines(Coverage& coverage, std::span<const Population* const> lines) {
  for (const Population* line : lines) {
    if (line->example->callback->binding.empty())
      coverage.show(line->example->callback->frame);
    coverage.show(line->example->connected->site());
  }
}

}  // namespace gsig::tool
