#include "tool/render/census_text.hpp"

#include <algorithm>
#include <set>

namespace gsig::tool {
namespace {

constexpr unsigned kNotableGrowths = 3;
// A place with more lines than this gets one row for all of them.
constexpr std::size_t kMostLinesApart = 2;

std::string with_sign(std::int64_t number) {
  return fmt::format("{}{}", number > 0 ? "+" : "", number);
}

std::string signal_of(const Population& line) { return line.example->signal->label(); }
std::string data_of(const Population& line) { return line.example->data_type; }

std::string callback_of(const Population& line) {
  const Callback& callback = *line.example->callback;
  const bool hides_binding = !callback.binding.empty() && !callback.frame->function.empty();
  return hides_binding ? fmt::format("{} ({})", callback.name(), callback.binding)
                       : callback.name();
}

// "first", or "first and 3 more".
std::string sample_of(std::span<const Population* const> lines,
                      std::string (*name_of)(const Population&)) {
  std::string first;
  std::set<std::string> all;
  for (const Population* line : lines) {
    if (std::string name = name_of(*line);
        !name.empty() && all.insert(name).second && first.empty())
      first = std::move(name);
  }
  return all.size() > 1 ? fmt::format("{} and {} more", first, all.size() - 1) : first;
}

class CensusTable {
 public:
  // What the second column tells, if anything.
  enum class Change { none, since_the_last, beyond_the_baseline };

  CensusTable(Change change, bool looks_back) : change_{change}, looks_back_{looks_back} {}

  void print(Report& report, std::span<const Cause> causes, std::size_t top) {
    if (causes.empty())
      return;
    rows_ = {{"live", change_ == Change::beyond_the_baseline ? "beyond" : "change", "instances",
              "signal", "callback", "data", "connected"}};
    const std::size_t shown = rows_shown(causes.size(), top);
    for (const Cause& cause : causes.first(shown)) {
      add(cause, top == 0);
    }
    if (std::all_of(rows_.begin() + 1, rows_.end(), [](const Row& row) { return row[5].empty(); }))
      drop_column(5);
    if (change_ == Change::none)
      drop_column(1);
    report.table(rows_, change_ == Change::none ? 2 : 3).rows_left_out(causes.size() - shown);
  }

 private:
  void add(const Cause& cause, bool shows_every_line) {
    const bool is_gathered = cause.lines.size() > kMostLinesApart;
    if (is_gathered)
      add_row(cause.sum, cause.lines, cause.site->label(), "");
    if (is_gathered && !shows_every_line)
      return;
    for (const Population* const& line : cause.lines) {
      add_row(*line, {&line, 1}, line->example->connected->label(), is_gathered ? "  " : "");
    }
  }

  void add_row(const Tally& tally, std::span<const Population* const> lines, std::string connected,
               const char* indent) {
    const std::int64_t change = change_ == Change::since_the_last ? tally.growth : tally.beyond;
    const std::size_t instances = count_instances(lines);
    rows_.push_back({std::to_string(tally.live), change != 0 ? with_sign(change) : "",
                     instances != 0 ? std::to_string(instances) : "",
                     indent + sample_of(lines, signal_of), sample_of(lines, callback_of),
                     sample_of(lines, data_of), std::move(connected), history_of(tally)});
  }

  // At exit a program may have swept away what it leaked all along, so the last table looks back.
  [[nodiscard]] std::string history_of(const Tally& tally) const {
    Texts parts;
    if (const unsigned growths = looks_back_ ? tally.growths : tally.streak;
        growths >= kNotableGrowths)
      parts.push_back(fmt::format("grew {} times", growths));
    if (looks_back_ && tally.peak > tally.live)
      parts.push_back(fmt::format("peak {}", tally.peak));
    return join(parts, ", ");
  }

  void drop_column(std::ptrdiff_t column) {
    for (Row& row : rows_) {
      row.erase(row.begin() + column);
    }
  }

  Change change_;
  bool looks_back_;
  std::vector<Row> rows_;
};

}  // namespace

void print_census(Report& report, const Census& census, std::span<const Cause> causes,
                  std::size_t top) {
  using Change = CensusTable::Change;
  const CensusTotal& total = census.totals().back();
  const bool is_first = census.totals().size() == 1;
  const bool looks_back = total.is_at_exit && !is_first;
  std::string heading =
      fmt::format("census {}: {}", total.is_at_exit ? "at exit" : "after " + duration(total.time),
                  count_of(total.live, "live handler"));
  if (!is_first)
    heading += fmt::format(", {} since the last", with_sign(total.growth));
  if (looks_back && census.peak() > total.live)
    heading += fmt::format(", {} at the peak", census.peak());
  Change change = is_first ? Change::none : Change::since_the_last;
  if (const std::optional<std::int64_t> beyond = census.beyond()) {
    heading += fmt::format(", {} beyond the baseline", *beyond);
    change = Change::beyond_the_baseline;
  }
  CensusTable{change, looks_back}.print(report.heading(heading), causes, top);
}

void print_census_table(Report& report, std::span<const Cause> causes, std::size_t top) {
  CensusTable{CensusTable::Change::none, false}.print(report, causes, top);
}

void show_causes(Coverage& coverage, std::span<const Cause> causes, std::size_t top) {
  for (const Cause& cause : causes.first(rows_shown(causes.size(), top))) {
    if (const Callback& first = *cause.lines.front()->example->callback; first.binding.empty())
      coverage.show(first.frame);
    coverage.show(cause.site);
  }
}

}  // namespace gsig::tool
