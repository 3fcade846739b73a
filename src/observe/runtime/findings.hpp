// How a check raises a finding.
//
// Invariants:
//  - The module's lock is held.
//  - A finding is published the first time, and counted in place after that.
//  - Once the lock is open, the thread waits until the command has printed what it raised, so that
//    the report comes before the fault. It aborts if the command says so.
#pragma once

#include <string_view>
#include <vector>

#include "observe/capture/recorder.hpp"
#include "observe/state/live_handlers.hpp"
#include "protocol/clock.hpp"
#include "protocol/findings.hpp"

namespace gsig::observe {

// Named values for the kind's explanation. Names are literals.
class Facts {
 public:
  Facts(const SharedFile& file, Recorder& recorder) : file_{file}, recorder_{recorder} {}

  Facts& add(const char* name, std::uint64_t number);
  Facts& add(const char* name, std::string_view text);
  Facts& add(const char* name, const std::vector<const char*>& lasting_texts);
  Facts& add(const char* name, record::Code code);
  Facts& add(const char* name, record::Ref<record::Signal> signal);
  Facts& add(const char* name, record::Ref<record::Callee> callee);
  Facts& add(const char* name, record::Ref<record::Stack> stack);
  Facts& add(const char* name, const std::vector<Facts>& groups);

  // An empty one, to fill and add as one of several groups.
  [[nodiscard]] Facts group() const { return {file_, recorder_}; }

 protected:
  record::Fact& append(const char* name, record::Fact::Type type);

  const SharedFile& file_;
  Recorder& recorder_;
  std::vector<record::Fact> facts_;
};

// A finding that is being written.
class Evidence : public Facts {
 public:
  using Facts::Facts;

  // Sets the signal and the callee, and adds the facts `instance` and `handler_id`.
  Evidence& about(const Connection& handler);
  // Places are shown in this order. Name a thread only where threads matter.
  Evidence& place(const char* role, record::Ref<record::Stack> stack, pid_t thread = 0);
  // The fact `instance` gains `instance_name`, if the instance is alive and has one.
  void write(record::Finding& finding) const;

  record::Ref<record::Signal> signal;
  record::Ref<record::Callee> callee;
  std::uint64_t amount = 0;

 private:
  [[nodiscard]] std::string name_of_instance() const;

  std::vector<record::Place> places_;
};

class Findings {
 public:
  // With --abort the thread waits in either case.
  enum class Wait { for_the_report, no };

  Findings(const SharedFile& file, Recorder& recorder) : file_{file}, recorder_{recorder} {}

  // `identity` tells this finding from others of its kind. fill(Evidence&) runs only the first
  // time, and must not raise another.
  template <typename Fill>
  record::Finding& raise(record::Kind kind, const Key<3>& identity, Fill fill,
                         Wait wait = Wait::for_the_report) {
    Raised& raised = raised_[key(kind, identity[0], identity[1], identity[2])];
    raised.count_then = ++count_;
    if (raised.finding != nullptr) {
      ++raised.finding->count;
      return *raised.finding;
    }
    Evidence evidence{file_, recorder_};
    fill(evidence);
    raised.finding = &publish(kind, evidence, wait);
    return *raised.finding;
  }

  [[nodiscard]] std::vector<record::Finding*> take_awaited() { return std::exchange(awaited_, {}); }

  // For a copy of the process: from now on all findings are new, and go to this inspection.
  void divert_to(std::uint64_t inspection) {
    inspection_ = inspection;
    raised_.clear();
  }

  // Of raises, with the repeats.
  [[nodiscard]] std::uint64_t count() const { return count_; }
  // Those that were raised after count() was `count`, in that order.
  [[nodiscard]] std::vector<record::Finding*> since(std::uint64_t count) const;

 private:
  struct Raised {
    record::Finding* finding = nullptr;
    std::uint64_t count_then = 0;
  };

  record::Finding& publish(record::Kind kind, const Evidence& evidence, Wait wait);

  const SharedFile& file_;
  Recorder& recorder_;
  FlatTable<4, Raised> raised_;
  std::vector<record::Finding*> awaited_;
  std::uint64_t count_ = 0;
  std::uint64_t inspection_ = 0;
};

// The lock must not be held. False if the command has gone, or cannot see the question.
bool await_reply(const SharedFile& file, record::Reply& reply,
                 record::Nanoseconds deadline = kNever);

}  // namespace gsig::observe
