// `gsignal check`: judges each finding as it arrives, prints the new ones, and counts the rest.
//
// Invariant: a JSON file is whole and current after every finding, in case the command is killed.

#include <algorithm>
#include <map>
#include <set>

#include "tool/analysis.hpp"
#include "tool/json.hpp"
#include "tool/suppressions.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

constexpr std::size_t kCallersShown = 2;
constexpr std::size_t kCallersShownForAThread = 8;
constexpr std::size_t kCycleStepsShown = 12;
constexpr record::Nanoseconds kSavingInterval = 200'000'000;

// Findings are the same when they blame the same lines, whichever way the program came there.
std::string identity_of(const Finding& finding, record::Cause cause) {
  std::string identity = std::to_string(static_cast<int>(cause)) + finding.signal.label();
  if (finding.callback)
    identity += "\n" + finding.callback->frame.label();
  for (const Place& place : finding.places) {
    const bool is_incidental = place.role == "main thread" ||
                               (place.role == "emitted" && cause != record::Cause::wrong_thread);
    if (!is_incidental)
      identity += "\n" + place.role + place.stack.label();
  }
  return identity;
}

Row row_of(const std::string& role, const std::string& name, const std::string& location) {
  return {role, name, location != name ? location : ""};
}

Row row_of(const std::string& role, const Frame& frame) {
  return row_of(role, frame.name(), frame.location());
}

void add_rows(std::vector<Row>& rows, const Place& place) {
  std::string role = place.role;
  if (place.thread_id != 0)
    rows.push_back({std::exchange(role, "  in"), place.thread()});
  const Frame* site = place.stack.site();
  if (site == nullptr)
    return;
  rows.push_back(row_of(role, *site));
  if (const Frame* agent = place.stack.agent())
    rows.push_back(row_of("  through", *agent));
  std::size_t callers = place.thread_id != 0 ? kCallersShownForAThread : kCallersShown;
  std::set<std::string> seen{site->label()};
  for (const Frame* frame = site; frame <= &place.stack.frames.back() && callers > 0; ++frame) {
    if (frame->author == site->author && !frame->function.empty() &&
        seen.insert(frame->label()).second) {
      rows.push_back(row_of("  from", *frame));
      --callers;
    }
  }
}

void print(Report& report, const Finding& finding, bool names_process) {
  std::vector<Row> rows;
  if (names_process)
    rows.push_back({"process", finding.program, std::to_string(finding.process_id)});
  if (finding.callback && finding.cycle.empty())
    rows.push_back(row_of("callback", finding.callback->name(), finding.callback->location()));
  std::set<std::string> seen;
  for (const Place& place : finding.places) {
    if (seen.insert(place.role + place.stack.label()).second)
      add_rows(rows, place);
  }

  std::vector<Row> details;
  for (const Fact& fact : finding.facts) {
    if (fact.name == "wanted" || fact.name == "actual")
      details.push_back({fact.name, std::get<std::string>(fact.value)});
  }
  for (const CycleStep& step : finding.cycle) {
    if (details.size() == kCycleStepsShown) {
      details.push_back({"and " + count_of(finding.cycle.size() - details.size(), "more step")});
      break;
    }
    details.push_back({step.signal.label() + " on " + step.instance,
                       step.callback ? "calls " + step.callback->name() : "",
                       step.callback ? step.callback->location() : ""});
  }
  std::string fix = finding.fix;
  fix.front() = static_cast<char>(std::tolower(fix.front()));
  report.heading(finding.message, finding.kind).table(details).table(rows);
  report.paragraph("To fix: " + fix).flush();
}

class Check final : public Analysis {
 public:
  explicit Check(Context& context) : context_{context} {
    for (const std::string& path : context.options.suppressions) {
      suppressions_.read(path);
    }
    json_ = context.files.open(context.options.json);
    generated_ = context.files.open(context.options.generated_suppressions);
  }

  void take(record::Entry& entry) override {
    if (const auto* process = ledger().entry_as<record::Process>(entry)) {
      first_program_ = first_program_ != 0 ? first_program_ : process->id;
      has_checked_ = has_checked_ || process->refusal.size == 0;
    }
    auto* recorded = ledger().entry_as<record::Finding>(entry);
    if (recorded == nullptr)
      return;
    if (const std::optional<Finding> finding = explain(context_.resolver, *recorded))
      judge(*finding, *recorded);
    sem_post(&recorded->judged);
  }

  record::Nanoseconds update() override {
    if (!is_saved_ && now() >= next_save_ && json_ != nullptr && json_->is_replaceable()) {
      json_->replace(findings_json(current_findings(), context_.warnings, hidden_.size()));
      is_saved_ = true;
      next_save_ = now() + kSavingInterval;
    }
    return !is_saved_ && now() < next_save_ ? next_save_ : UINT64_MAX;
  }

  void finish() override {
    warn_of_idle_options();
    for (const Group& group : groups_) {
      tell_sequel(group);
    }
    const std::vector<Finding> findings = current_findings();
    const char* none = has_checked_ ? "no findings" : "nothing was checked";
    context_.report
        .heading((findings.empty() ? none : count_of(findings.size(), "finding")) +
                 (hidden_.empty() ? "" : ", " + std::to_string(hidden_.size()) + " suppressed"))
        .flush();
    if (json_ != nullptr)
      json_->replace(findings_json(findings, context_.warnings, hidden_.size()));
  }

  [[nodiscard]] bool has_findings() const override {
    return std::any_of(groups_.begin(), groups_.end(),
                       [](const Group& group) { return group.count() != 0; });
  }

 private:
  // The records, from any stack or process, of one finding.
  struct Group {
    Finding first;
    std::uint64_t first_amount;
    std::vector<const record::Finding*> records;

    [[nodiscard]] std::uint64_t count() const {
      std::uint64_t sum = 0;
      for (const record::Finding* recorded : records) {
        sum += recorded->withdrawn ? 0 : recorded->repeats.load();
      }
      return sum;
    }

    [[nodiscard]] const record::Finding& greatest() const {
      return **std::max_element(records.begin(), records.end(),
                                [](const auto* a, const auto* b) { return a->amount < b->amount; });
    }
  };

  [[nodiscard]] const Ledger& ledger() const { return context_.resolver.ledger(); }

  void judge(const Finding& finding, record::Finding& recorded) {
    const std::string identity = identity_of(finding, recorded.cause);
    if (suppressions_.hide(finding)) {
      hidden_.insert(identity);
      return;
    }
    const auto [index, is_new] = indexes_.try_emplace(identity, groups_.size());
    if (is_new) {
      groups_.push_back({finding, recorded.amount, {}});
      print(context_.report, finding, finding.process_id != first_program_);
      is_saved_ = false;
    }
    groups_[index->second].records.push_back(&recorded);
    const std::string rule = Suppressions::rule_for(finding);
    if (generated_ != nullptr && rules_.insert(rule).second)
      generated_->write("# " + printable(finding.message) + "\n" + rule + "\n\n");
    if (context_.options.abort)
      recorded.verdict = record::Verdict::abort;
  }

  [[nodiscard]] std::vector<Finding> current_findings() const {
    std::vector<Finding> findings;
    for (const Group& group : groups_) {
      if (group.count() == 0)
        continue;
      const bool has_grown = group.greatest().amount > group.first_amount;
      findings.push_back(has_grown
                             ? explain(context_.resolver, group.greatest()).value_or(group.first)
                             : group.first);
      findings.back().count = group.count();
    }
    return findings;
  }

  // What became of a finding after it was printed.
  void tell_sequel(const Group& group) const {
    const Finding& finding = group.first;
    std::string subject = "the finding for " + finding.signal.label();
    for (const Place& place : finding.places) {
      if (const Frame* site = place.stack.site()) {
        subject += " at " + site->location();
        break;
      }
    }
    if (group.count() == 0)
      context_.report.heading(subject + " is withdrawn: the handler can be called after all");
    if (group.count() > 1)
      context_.report.heading(subject + " came up " + count_of(group.count(), "time"));
    if (group.records.front()->cause == record::Cause::handler_growth &&
        group.greatest().amount > group.first_amount)
      context_.report.heading(subject + " grew to " + count_of(group.greatest().amount, "handler"));
  }

  void warn_of_idle_options() {
    for (const record::BoundType& type :
         ledger().at(ledger().header().settings.main_thread_types)) {
      if (!type.was_seen)
        context_.warn("--main-thread " + context_.resolver.text(type.name) +
                      " checked nothing: no instance of that type emitted a signal");
    }
    if (const std::uint64_t refused = ledger().header().refused_emissions; refused != 0)
      context_.warn("--max-depth refused " + count_of(refused, "emission"));
  }

  Context& context_;
  Suppressions suppressions_;
  OutputFile* json_ = nullptr;
  OutputFile* generated_ = nullptr;
  std::vector<Group> groups_;
  std::map<std::string, std::size_t> indexes_;
  std::set<std::string> hidden_;
  std::set<std::string> rules_;
  int first_program_ = 0;
  bool has_checked_ = false;
  bool is_saved_ = false;
  record::Nanoseconds next_save_ = 0;
};

}  // namespace

std::unique_ptr<Analysis> make_check(Context& context) { return std::make_unique<Check>(context); }

}  // namespace gsig::tool
