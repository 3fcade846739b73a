#include "tool/render/report.hpp"

#include <algorithm>

#include "tool/base/text.hpp"

namespace gsig::tool {
namespace {

constexpr std::string_view kIndent = "  ";
constexpr std::size_t kParagraphWidth = 96;
constexpr std::size_t kWidestColumn = 56;  // A longer cell pushes only its own row to the right.

}  // namespace

Report::Report(OutputFile& file)
    : file_{&file}, has_colour_{file.is_terminal() && variable("NO_COLOR").empty()} {}

std::string Report::styled(std::string_view style, std::string_view text) const {
  return has_colour_ ? fmt::format("\33[{}m{}\33[0m", style, printable(text)) : printable(text);
}

Report& Report::heading(std::string_view text, std::string_view alarm) {
  pending_ += "gsignal: ";
  if (!alarm.empty())
    pending_ += styled("1;31", alarm) + ": ";
  pending_ += styled("1", text) + "\n";
  return *this;
}

Report& Report::table(const std::vector<Row>& rows, std::size_t numbers) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (const std::size_t width = width_of(printable(row[column])); width <= kWidestColumn)
        widths[column] = std::max(widths[column], width);
    }
  }
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = printable(row[column]);
      const std::string padding(widths[column] - std::min(widths[column], width_of(cell)), ' ');
      line.append(kIndent).append(column < numbers ? padding + cell : cell + padding);
    }
    pending_.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
  }
  return *this;
}

Report& Report::paragraph(std::string_view text) {
  while (!text.empty()) {
    std::size_t end =
        text.size() <= kParagraphWidth ? text.size() : text.rfind(' ', kParagraphWidth);
    if (end == std::string_view::npos)  // A word that is longer than a line.
      end = text.find(' ');
    pending_.append(kIndent).append(printable(text.substr(0, end))).append("\n");
    text.remove_prefix(end < text.size() ? end + 1 : text.size());
  }
  return *this;
}

Report& Report::line(std::string_view before, std::string_view stressed, std::string_view after) {
  pending_.append(printable(before)).append(stressed.empty() ? "" : styled("1", stressed));
  pending_.append(printable(after)).append("\n");
  return *this;
}

Report& Report::rows_left_out(std::size_t rows) {
  return rows != 0 ? paragraph(fmt::format("... and {} more (--top 0 prints all)", rows)) : *this;
}

void Report::flush() {
  file_->write(pending_);
  pending_.clear();
}

}  // namespace gsig::tool
