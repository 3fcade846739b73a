// `gsignal check`: judges each observation as it arrives, prints the new findings, and counts the
// rest.
//
// Invariant: a JSON file is whole and current after every finding, in case the command is killed.

#include <algorithm>
#include <set>
#include <utility>

#include "tool/analyses/judge.hpp"
#include "tool/base/progress.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/render/coverage_text.hpp"
#include "tool/render/finding_text.hpp"
#include "tool/render/json.hpp"
#include "tool/render/page.hpp"
#include "tool/symbols/builder_files.hpp"

namespace gsig::tool {
namespace {

constexpr Nanoseconds kSavingInterval = 200 * kMillisecond;

class Check final : public Presenter {
 public:
  explicit Check(Context context) : context_{context}, recording_{context.recording} {
    for (const std::string& path : context.options.suppressions) {
      suppressions_.read(path);
    }
    json_ = context.files.open(context.options.json);
    html_ = context.files.open(context.options.html);
    generated_ = context.files.open(context.options.generated_suppressions);
  }

  void resolve(Resolver& resolver) override {
    Progress progress{"reading symbols", recording_.observations.size() - resolved_};
    for (; resolved_ < recording_.observations.size(); ++resolved_) {
      Observation& seen = recording_.observations[resolved_];
      const Kind* kind = find_kind(seen.kind);
      resolver.resolve(seen.callback);
      if (kind != nullptr && (kind->investigate == nullptr || kind->investigate(seen, resolver))) {
        resolver.resolve(seen);
        add_builder_places(seen, recording_);
      }
      if (recording_.has_ended)  // Until then the terminal is the program's.
        progress.step();
    }
  }

  Nanoseconds update() override {
    while (cases_.size() < resolved_) {
      const Case* one = cases_.emplace_back(judge_.add(recording_.observations[cases_.size()]));
      if (one != nullptr && one->observations.size() == 1 && !is_held_back(one->first))
        announce(one->first);
    }
    if (is_saved_ || json_ == nullptr || !json_->is_replaceable() || recording_.has_ended)
      return kNever;
    if (now() < next_save_)
      return next_save_;
    json_->replace(findings_json(judge_.results(), coverage_of(recording_)));
    is_saved_ = true;
    next_save_ = now() + kSavingInterval;
    return kNever;
  }

  void start_over() override {
    judge_ = Judge{suppressions_};
    cases_.clear();
    resolved_ = 0;
    has_started_over_ = !printed_.empty();
    if (generated_ != nullptr && generated_->is_replaceable()) {
      generated_->replace({});
      rules_.clear();
    }
  }

  void finish(Coverage& coverage) override {
    for (const Case& one : judge_.cases()) {
      if (!is_shown(one.first))
        continue;
      if (is_held_back(one.first)) {
        if (!judge_.stands(one))
          continue;
        announce(one.first);
      }
      print_sequel(context_.report, one);
      if (one.first.callback != nullptr && one.first.callback->binding.empty())
        coverage.show(one.first.callback->frame);
      for (const Place& place : one.first.places) {
        coverage.show(one.first.site_of(place));
      }
    }
    // Without debug information, the signatures of the program's callbacks went unchecked.
    for (const Observation& seen : recording_.observations) {
      if (seen.callback != nullptr && seen.callback->frame->author == Author::program)
        coverage.show(seen.callback->frame);
    }
  }

  void conclude(const Coverage& coverage) override {
    const CheckResults results = judge_.results();
    print_summary(context_.report, results, coverage.processes != 0, context_.options.show_toolkit);
    print_what_was_checked(context_.report, coverage);
    context_.report.flush();
    if (json_ != nullptr)
      json_->replace(findings_json(results, coverage));
    if (html_ != nullptr)
      html_->write(check_page(recording_, results, coverage));
  }

  [[nodiscard]] Verdict verdict_on(std::size_t observation) const override {
    const Case* one = cases_[observation];
    return one != nullptr && fails(one->first) ? Verdict{true, text_of(one->first)} : Verdict{};
  }

  [[nodiscard]] bool has_failed() const override {
    return std::any_of(judge_.cases().begin(), judge_.cases().end(),
                       [&](const Case& one) { return judge_.stands(one) && fails(one.first); });
  }

 private:
  [[nodiscard]] bool fails(const Finding& finding) const {
    return finding.origin == Origin::program &&
           (finding.severity == Severity::error || context_.options.warnings_as_errors);
  }

  [[nodiscard]] bool is_shown(const Finding& finding) const {
    return finding.origin == Origin::program || context_.options.show_toolkit;
  }

  [[nodiscard]] static bool is_held_back(const Finding& finding) {
    return !finding.kind->superseded_by.front().empty();
  }

  [[nodiscard]] bool is_of_a_child(const Finding& finding) const {
    return finding.process->id != recording_.processes.front().id;
  }

  [[nodiscard]] std::string text_of(const Finding& finding) const {
    Report plain;
    print_finding(plain, finding, is_of_a_child(finding));
    return plain.pending();
  }

  void announce(const Finding& finding) {
    is_saved_ = false;
    if (!is_shown(finding))
      return;
    const std::string rule = Suppressions::rule_for(finding);
    if (generated_ != nullptr && rules_.insert(rule).second)
      generated_->write(fmt::format("# {}\n{}\n\n", printable(finding.message), rule));
    if (!printed_.insert(text_of(finding)).second && recording_.has_ended)
      return;
    if (std::exchange(has_started_over_, false))
      context_.report.heading("with the debug information that has been downloaded:");
    print_finding(context_.report, finding, is_of_a_child(finding));
    context_.report.flush();
  }

  Context context_;
  Recording& recording_;
  Suppressions suppressions_;
  OutputFile* json_ = nullptr;
  OutputFile* html_ = nullptr;
  OutputFile* generated_ = nullptr;
  Judge judge_{suppressions_};
  std::size_t resolved_ = 0;        // Of the observations.
  std::vector<const Case*> cases_;  // For each of them, or null.
  std::set<std::string> printed_;
  std::set<std::string> rules_;
  bool has_started_over_ = false;
  bool is_saved_ = false;
  Nanoseconds next_save_ = 0;
};

}  // namespace

std::unique_ptr<Presenter> make_check(Context context) { return std::make_unique<Check>(context); }

}  // namespace gsig::tool
