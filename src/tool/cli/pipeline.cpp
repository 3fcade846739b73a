#include "tool/cli/pipeline.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "tool/analyses/listed_calls.hpp"
#include "tool/base/error.hpp"
#include "tool/model/storage.hpp"
#include "tool/render/coverage_text.hpp"
#include "tool/symbols/debuginfod.hpp"

namespace gsig::tool {
namespace {

void require_directory(const std::string& path) {
  struct stat status {};
  if (stat((path + "/").c_str(), &status) != 0)
    fail_with_errno("cannot read {}", path);
}

}  // namespace

std::unique_ptr<Presenter> make_presenter(Context context) {
  switch (context.recording.mode) {
    case record::Mode::check:
      return make_check(context);
    case record::Mode::profile:
      return make_profile(context);
    case record::Mode::census:
      return make_census(context);
    case record::Mode::trace:
      return make_trace(context);
    case record::Mode::inspect:
      return make_inspection(context);
    case record::Mode::run:
      break;
  }
  return std::make_unique<Presenter>();
}

Pipeline::Pipeline(const Options& options, Recording& recording, const std::string& input)
    : options_{options},
      recording_{recording},
      standard_error_{"stderr", STDERR_FILENO},
      resolver_{recording, options.debug_directories},
      authorship_{options.own, options.toolkit} {
  std::for_each(options.debug_directories.begin(), options.debug_directories.end(),
                require_directory);
  files_.protect(input);
  files_.protect(options.baseline);
  for (const std::string& path : options.suppressions) {
    files_.protect(path);
  }
  OutputFile* output = files_.open(options.output);
  report_.emplace(output != nullptr ? *output : standard_error_);
  saved_ = files_.open(options.save);
  presenter_ = make_presenter({options, recording, files_, *report_});
}

void Pipeline::begin() {
  files_.commit();
  // Or libdw would ask those servers by itself, while the program waits.
  debuginfod_urls_ = variable(kDebuginfodVariable);
  unsetenv(kDebuginfodVariable);
}

void Pipeline::resolve() {
  presenter_->resolve(resolver_);
  authorship_.update(recording_);
}

void Pipeline::warn(const Coverage& coverage) {
  for (const std::string& warning : coverage.warnings) {
    if (warned_.insert(warning).second)
      report_->heading(warning);
  }
  report_->flush();
}

Nanoseconds Pipeline::update() {
  // A refusal is told at once, since the user may not want to go on.
  for (; processes_seen_ < recording_.processes.size(); ++processes_seen_) {
    if (const Process& process = recording_.processes[processes_seen_]; !process.refusal.empty())
      warn({.warnings = {refusal_of(process)}});
  }
  resolve();
  return presenter_->update();
}

std::string Pipeline::site_of(Stack* stack) {
  resolver_.resolve(stack);
  authorship_.update(recording_);
  return stack->label();
}

bool Pipeline::passes_filter(const Call& call) {
  resolver_.resolve(call.callback);
  if (options_.filter.only_own)
    resolver_.resolve(call.connected);
  authorship_.update(recording_);
  return is_listed(call, options_.filter);
}

void Pipeline::save() {
  std::string file = encode(recording_);
  // The trace is the one part that can grow so large.
  while (file.size() > kLargestRecording << 20 && !recording_.timed_calls.empty()) {
    recording_.timed_calls.resize(recording_.timed_calls.size() / 2);
    file = encode(recording_);
  }
  saved_->replace(file);
}

bool Pipeline::finish() {
  const auto resolve_what_is_wanted = [&] {
    resolve();
    if (saved_ != nullptr)
      resolver_.resolve_all();
  };
  resolve_what_is_wanted();
  if (resolver_.fetch_debug_files(debuginfod_urls_)) {
    presenter_->start_over();
    resolve_what_is_wanted();
  }
  update();

  Coverage coverage = coverage_of(recording_);
  presenter_->finish(coverage);
  print_undescribed(*report_, coverage, recording_.mode);
  warn(coverage);
  presenter_->conclude(coverage);
  report_->flush();
  const bool has_failed = presenter_->has_failed() || !coverage.is_whole;
  if (saved_ != nullptr)
    save();
  if (const Texts failures = files_.failures(); !failures.empty())
    fail("{}", join(failures, "; "));
  return has_failed;
}

}  // namespace gsig::tool
