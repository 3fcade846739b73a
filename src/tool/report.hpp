// The text that people read: headings, tables and progress.
//
// Invariant: whatever it is given is printed as text. Only this file writes escape sequences.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "observe/records.hpp"
#include "tool/files.hpp"

namespace gsig::tool {

using Row = std::vector<std::string>;

class Report {
 public:
  explicit Report(OutputFile& file);

  // "gsignal: text", or "gsignal: alarm: text".
  Report& heading(std::string_view text, std::string_view alarm = {});
  // The first `numbers` columns are set to the right.
  Report& table(const std::vector<Row>& rows, std::size_t numbers = 0);
  Report& paragraph(std::string_view text);
  // Writes all of it at once, so that the program's output does not cut into it.
  void flush();

 private:
  [[nodiscard]] std::string styled(std::string_view style, std::string_view text) const;

  OutputFile& file_;
  bool has_colour_;
  std::string pending_;
};

// Says on stderr how far a task has come, if it takes more than a second.
class Progress {
 public:
  Progress(std::string task, std::size_t steps);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void step();

 private:
  OutputFile stream_;
  std::string task_;
  std::size_t steps_;
  std::size_t done_ = 0;
  record::Nanoseconds next_;
  bool is_on_screen_ = false;
};

}  // namespace gsig::tool
