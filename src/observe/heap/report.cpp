// Puts a leak into the facts that tool/findings/leak_chain.cpp reads.

#include <array>

#include "observe/heap/leaks.hpp"

namespace gsig::observe::heap {
namespace report_facts {
namespace {

// Recordings hold these words. They are in the order of their enums.
constexpr std::array kRoles{"first", "owned", "handler", "held", "omitted"};
constexpr std::array kBases{"counted", "data", "block", "pointer"};

std::vector<Facts> chain_of(const Survey& survey, const Leak& leak, const Facts& evidence) {
  std::vector<Facts> steps;
  for (const ChainStep& step : std::span{leak.chain}.first(leak.length)) {
    Facts& facts = steps.emplace_back(evidence.group());
    facts.add("role", kRoles.at(static_cast<std::size_t>(step.role)));
    if (const auto handler = survey.handlers.find(step.handler); handler != survey.handlers.end())
      facts.add("signal", handler->second.signal).add("connected", handler->second.stack);
    else
      facts.add("type", step.type.data()).add("variable", step.variable.data());
  }
  return steps;
}

}  // namespace
}  // namespace report_facts

void report(Runtime& runtime, const Survey& survey, const Leak& leak, Sighting sighting) {
  const Connection& first = survey.handlers.at(leak.cuts[0]);
  const auto fill = [&](Evidence& evidence) {
    evidence.about(first).amount = leak.handlers;
    for (const gulong id : leak.cuts) {
      if (id != 0)
        evidence.place("connected", survey.handlers.at(id).stack);
    }
    evidence.add("is_from_survey", 1)
        .add("is_early", word(sighting == Sighting::early))
        .add("is_only_at_exit", word(sighting == Sighting::only_at_exit));
    if (leak.shape == Leak::Shape::pile)
      return;
    evidence.add("object_type", leak.type.data())
        .add("objects", leak.objects)
        .add("unreachable_objects", leak.unreachable_objects)
        .add("basis", report_facts::kBases.at(static_cast<std::size_t>(leak.basis)))
        .add("notifier", runtime.recorder.code(leak.notifier))
        .add("is_own_emitter_released", leak.is_own_emitter && leak.is_emitter_released ? 1 : 0)
        .add("was_handed_over", leak.was_handed_over ? 1 : 0)
        .add("chain", report_facts::chain_of(survey, leak, evidence));
  };
  runtime.findings.raise(leak.shape == Leak::Shape::cycle ? record::Kind::reference_cycle
                                                          : record::Kind::handler_growth,
                         key(first.id, 0, 0), fill);
}

void report_trouble(Runtime& runtime, const Survey& survey) {
  if (survey.trouble != nullptr)
    runtime.findings.raise(
        record::Kind::reference_cycle, key(0, survey.trouble, 0),
        [&](Evidence& evidence) { evidence.add("gave_up", survey.trouble); }, Findings::Wait::no);
}

}  // namespace gsig::observe::heap
