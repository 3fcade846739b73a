// One look at an event by the checks: holds the recorder's lock, and raises findings.
//
// Invariants:
//  - A finding is published the first time, and counted in place after that.
//  - Once the lock is released, the thread waits until the command has printed what it raised, so
//    that the report comes before the fault. It aborts if the command says so.
#pragma once

#include <initializer_list>
#include <vector>

#include "observe/recorder.hpp"

namespace gsig::observe {

// An emission or a call, as the checks see it.
struct Step : Level {
  GTypeInstance* instance = nullptr;
  GType type = 0;
  guint signal_id = 0;
  GQuark detail = 0;
  unsigned depth = 0;    // How many emissions the thread is inside, with this one.
  unsigned repeats = 0;  // How deep this same emission is nested.
  bool is_in_reported_cycle = false;
  Target target;
  gulong handler_id = 0;
};

[[nodiscard]] inline Nesting<Step>& steps() { return per_thread<Nesting<Step>>(); }

class Findings {
 public:
  explicit Findings(Recorder& recorder) : recorder_{recorder} {}

  [[nodiscard]] const Recorder& recorder() const { return recorder_; }

 private:
  friend class Inquiry;

  Recorder& recorder_;
  Table<4, record::Finding*> raised_;
};

class Inquiry {
 public:
  explicit Inquiry(Findings& findings)
      : findings_{findings}, verdicts_{findings.recorder_}, lock_{findings.recorder_} {}

  [[nodiscard]] Recorder& recorder() const { return findings_.recorder_; }
  [[nodiscard]] const Ledger& ledger() const { return recorder().ledger(); }

  // The calling thread's stack.
  [[nodiscard]] record::Ref<record::Stack> here(const std::optional<SourceLine>& script = {}) const;
  [[nodiscard]] record::List<record::Event> events(std::initializer_list<record::Event> all) const {
    return ledger().add_list(all);
  }

  // `identity` tells this finding from others of its cause. `fill` runs only the first time.
  template <typename Fill>
  record::Finding& raise(record::Cause cause, const Key<3>& identity, Fill fill) {
    record::Finding*& finding =
        findings_.raised_[key(cause, identity[0], identity[1], identity[2])];
    if (finding != nullptr) {
      ++finding->repeats;
      return *finding;
    }
    finding = &recorder().publish<record::Finding>([&](record::Finding& created) {
      created.cause = cause;
      sem_init(&created.judged, 1, 0);
      fill(created);
    });
    verdicts_.awaited.push_back(finding);
    return *finding;
  }

 private:
  struct Verdicts {
    explicit Verdicts(const Recorder& source) : recorder{source} {}
    ~Verdicts();

    const Recorder& recorder;
    std::vector<record::Finding*> awaited;
  };

  Findings& findings_;
  Verdicts verdicts_;  // Before the lock, so that it is destroyed after it.
  Recorder::Lock lock_;
};

}  // namespace gsig::observe
