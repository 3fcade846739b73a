#include "tool/report.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "observe/ledger.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

constexpr std::string_view kIndent = "  ";
constexpr std::size_t kParagraphWidth = 96;
constexpr std::size_t kWidestColumn = 56;  // A longer cell pushes only its own row to the right.
constexpr record::Nanoseconds kSecond = 1'000'000'000;

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// In characters, which most scripts show one to a column.
std::size_t width_of(const std::string& cell) {
  return std::count_if(cell.begin(), cell.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

Report::Report(OutputFile& file)
    : file_{file},
      has_colour_{file.is_terminal() && variable("NO_COLOR").empty() &&
                  variable("TERM") != "dumb"} {}

std::string Report::styled(std::string_view style, std::string_view text) const {
  return has_colour_ ? "\33[" + std::string{style} + "m" + printable(text) + "\33[0m"
                     : printable(text);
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
    const std::size_t end =
        text.size() <= kParagraphWidth ? text.size() : text.rfind(' ', kParagraphWidth);
    pending_.append(kIndent).append(printable(text.substr(0, end))).append("\n");
    text.remove_prefix(end < text.size() ? end + 1 : text.size());
  }
  return *this;
}

void Report::flush() {
  file_.write(pending_);
  pending_.clear();
}

Progress::Progress(std::string task, std::size_t steps)
    : stream_{"stderr", STDERR_FILENO},
      task_{std::move(task)},
      steps_{steps},
      next_{now() + kSecond} {}

Progress::~Progress() {
  if (is_on_screen_)
    stream_.write("\r\33[K");
}

void Progress::step() {
  ++done_;
  if (now() < next_)
    return;
  is_on_screen_ = stream_.is_terminal() && variable("TERM") != "dumb";
  const std::string line =
      "gsignal: " + task_ + ": " + std::to_string(100 * done_ / std::max(steps_, done_)) + "%";
  stream_.write(is_on_screen_ ? "\r" + line : line + "\n");
  next_ = now() + (is_on_screen_ ? kSecond / 10 : 5 * kSecond);
}

}  // namespace gsig::tool
