#include "tool/analyses/judge.hpp"

#include <algorithm>

#include "tool/analyses/origin.hpp"

namespace gsig::tool {
namespace {

std::optional<Finding> explain(const Observation& seen, std::uint64_t amount) {
  const Kind* kind = find_kind(seen.kind);
  if (kind == nullptr)
    return std::nullopt;
  Finding finding;
  finding.kind = kind;
  finding.severity = kind->severity;
  finding.process = seen.process;
  finding.signal = seen.signal;
  finding.callback = seen.callback;
  finding.places = seen.places;
  finding.amount = amount;
  if (const std::uint64_t instance = seen.facts.number("instance"); instance != 0)
    finding.members.set("instance", hex(instance));
  if (const std::string& name = seen.facts.text("instance_name"); !name.empty())
    finding.members.set("instance_name", name);
  if (const std::uint64_t id = seen.facts.number("handler_id"); id != 0)
    finding.members.set("handler_id", id);
  if (!kind->explain(seen, finding))
    return std::nullopt;
  finding.origin = origin_of(finding, seen);
  if (finding.origin == Origin::toolkit) {
    const Frame& site = *finding.site();
    finding.fix = fmt::format("Tell the maintainers of {}. The program only uses it.",
                              base_name(site.library().empty() ? site.file : site.library()));
  }
  return finding;
}

std::string identity_of(const Finding& finding) {
  if (finding.is_one_per_line && finding.site() != nullptr)
    return finding.kind->name + finding.distinction + finding.site()->label();
  Texts parts{finding.kind->name, finding.distinction, finding.signal->label(),
              finding.callback != nullptr ? finding.callback->frame->label() : ""};
  const auto& incidental = finding.kind->incidental_roles;
  for (const Place& place : finding.places) {
    if (std::count(incidental.begin(), incidental.end(), place.role) != 0)
      continue;
    // A toolkit's mistake is one, from however many lines the program reaches it.
    const Frame* actor = finding.origin == Origin::toolkit ? place.stack->actor() : nullptr;
    parts.push_back(place.role + (actor != nullptr ? actor->label() : place.stack->label()));
  }
  return join(parts, "\n");
}

}  // namespace

std::uint64_t Case::count() const {
  std::uint64_t sum = 0;
  for (const Observation* seen : observations) {
    sum += seen->is_withdrawn ? 0 : seen->count;
  }
  return sum;
}

Finding Case::current() const {
  const Observation& greatest =
      **std::max_element(observations.begin(), observations.end(),
                         [](const auto* a, const auto* b) { return a->amount < b->amount; });
  Finding finding =
      greatest.amount > first.amount ? explain(greatest, greatest.amount).value_or(first) : first;
  finding.count = count();
  return finding;
}

const Case* Judge::add(const Observation& seen) {
  std::optional<Finding> finding = explain(seen, seen.first_amount);
  if (!finding)
    return nullptr;
  const std::string identity = identity_of(*finding);
  if (suppressions_->hide(*finding)) {
    hidden_.insert(identity);
    return nullptr;
  }
  Case*& known = by_identity_[identity];
  if (known == nullptr)
    known = &cases_.emplace_back(Case{std::move(*finding), {}});
  known->observations.push_back(&seen);
  return known;
}

bool Judge::stands(const Case& one) const {
  const auto& kinds = one.first.kind->superseded_by;
  const auto supersedes = [&](const Case& other) {
    return std::count(kinds.begin(), kinds.end(), other.first.kind->name) != 0 &&
           other.count() != 0 && other.first.callback == one.first.callback &&
           other.first.place("connected").stack->label() ==
               one.first.place("connected").stack->label();
  };
  return one.count() != 0 &&
         (kinds.front().empty() || std::none_of(cases_.begin(), cases_.end(), supersedes));
}

CheckResults Judge::results() const {
  CheckResults results{{}, hidden_.size()};
  for (const Case& one : cases_) {
    if (stands(one))
      results.findings.push_back(one.current());
  }
  return results;
}

}  // namespace gsig::tool
