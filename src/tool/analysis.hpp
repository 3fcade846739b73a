// What a command makes of the ledger, while the program runs and once it has ended.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tool/files.hpp"
#include "tool/options.hpp"
#include "tool/report.hpp"
#include "tool/resolver.hpp"

namespace gsig::tool {

struct Context {
  const Options& options;
  Resolver& resolver;
  OutputFiles& files;
  Report& report;
  std::vector<std::string> warnings;  // What the results leave out, and why.
  record::Nanoseconds ended = 0;      // When the program did.

  void warn(std::string text) {
    report.heading(text).flush();
    warnings.push_back(std::move(text));
  }

  // How many of `rows` a table prints.
  [[nodiscard]] std::size_t shown(std::size_t rows) const {
    return options.top != 0 && options.top < rows ? options.top : rows;
  }

  void note_rows_left_out(std::size_t rows) const {
    if (rows != 0)
      report.paragraph("... and " + std::to_string(rows) + " more (--top 0 prints all)");
  }
};

// This one is `gsignal run`, which analyses nothing. The others open their files when they are
// made, and write nothing before the first call.
class Analysis {
 public:
  virtual ~Analysis() = default;

  virtual void take(record::Entry& /*entry*/) {}
  // Called at every waking. Returns when it next has something to do.
  virtual record::Nanoseconds update() { return UINT64_MAX; }
  virtual void finish() {}
  [[nodiscard]] virtual bool has_findings() const { return false; }
};

[[nodiscard]] std::unique_ptr<Analysis> make_check(Context& context);
[[nodiscard]] std::unique_ptr<Analysis> make_profile(Context& context);
[[nodiscard]] std::unique_ptr<Analysis> make_census(Context& context);

}  // namespace gsig::tool
