// What a command makes of a recording, as it grows in a live run or when it is opened whole.
#pragma once

#include <memory>

#include "protocol/clock.hpp"
#include "tool/analyses/coverage.hpp"
#include "tool/base/files.hpp"
#include "tool/cli/options.hpp"
#include "tool/render/report.hpp"
#include "tool/symbols/resolver.hpp"

namespace gsig::tool {

struct Context {
  const Options& options;
  Recording& recording;
  OutputFiles& files;
  Report& report;
};

// What a process that has raised an observation is told.
struct Verdict {
  bool fails = false;
  std::string report;  // If it does.
};

// This one is `gsignal run`, which presents nothing. The others open their files when they are
// made, and write nothing before the first call.
class Presenter {
 public:
  virtual ~Presenter() = default;

  // Gives names to all that the next two calls will show.
  virtual void resolve(Resolver& /*resolver*/) {}
  // Prints what is new. Returns when it next has something to do.
  virtual Nanoseconds update() { return kNever; }
  // Prints the rest but for the summary, and adds to what the results leave out.
  virtual void finish(Coverage& /*coverage*/) {}
  // Prints the last lines, and writes the files that hold the warnings.
  virtual void conclude(const Coverage& /*coverage*/) {}
  // More debug information has come, so all that it has worked out may be out of date.
  virtual void start_over() {}

  // For an observation that update() has seen, by its index.
  [[nodiscard]] virtual Verdict verdict_on(std::size_t /*observation*/) const { return {}; }
  [[nodiscard]] virtual bool has_failed() const { return false; }
};

// The one for the command that made the recording.
[[nodiscard]] std::unique_ptr<Presenter> make_presenter(Context context);

[[nodiscard]] std::unique_ptr<Presenter> make_check(Context context);
[[nodiscard]] std::unique_ptr<Presenter> make_profile(Context context);
[[nodiscard]] std::unique_ptr<Presenter> make_census(Context context);
[[nodiscard]] std::unique_ptr<Presenter> make_trace(Context context);
[[nodiscard]] std::unique_ptr<Presenter> make_inspection(Context context);

}  // namespace gsig::tool
