// The text that people read: headings, tables and paragraphs.
//
// Invariant: whatever it is given is printed as text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tool/base/files.hpp"

namespace gsig::tool {

using Row = std::vector<std::string>;

// How many of `rows` a table prints with --top.
[[nodiscard]] inline std::size_t rows_shown(std::size_t rows, std::size_t top) {
  return top != 0 && top < rows ? top : rows;
}

class Report {
 public:
  explicit Report(OutputFile& file);
  // One that is never coloured, and only read with pending().
  Report() = default;

  // "gsignal: text", or "gsignal: alarm: text".
  Report& heading(std::string_view text, std::string_view alarm = {});
  // The first `numbers` columns are set to the right.
  Report& table(const std::vector<Row>& rows, std::size_t numbers = 0);
  Report& paragraph(std::string_view text);
  // As it is, however long. The part in between stands out.
  Report& line(std::string_view before, std::string_view stressed = {},
               std::string_view after = {});
  // Says so if a table has more rows than it shows.
  Report& rows_left_out(std::size_t rows);
  // Says so if a filter, which the text describes, leaves rows out.
  Report& filtered_by(const std::string& filter) {
    return filter.empty() ? *this : heading("only what passes " + filter);
  }
  // Writes all of it at once, so that the program's output does not cut into it.
  void flush();
  [[nodiscard]] const std::string& pending() const { return pending_; }

 private:
  [[nodiscard]] std::string styled(std::string_view style, std::string_view text) const;

  OutputFile* file_ = nullptr;
  bool has_colour_ = false;
  std::string pending_;
};

}  // namespace gsig::tool
