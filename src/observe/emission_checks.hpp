// The checks of an emission: how deep it nests, and on which thread it runs.
#pragma once

#include "observe/handler_book.hpp"
#include "observe/inquiry.hpp"

namespace gsig::observe {

// Counts the repeats of `emission`, the thread's innermost step. True if it is time to report them.
[[nodiscard]] bool closes_cycle(Step& emission, bool is_refused);
void report_cycle(Inquiry& inquiry, const HandlerBook& book);

// Watches the types that are bound to the main thread.
class ThreadCheck {
 public:
  explicit ThreadCheck(const Recorder& recorder);

  // Needs no lock.
  [[nodiscard]] bool concerns(GType type) const { return !bound_types_.empty() && is_bound(type); }
  void check(Inquiry& inquiry, const HandlerBook& book, const Step& emission);
  void note_connect(record::Ref<record::Stack> stack);
  static void forked();

 private:
  [[nodiscard]] bool is_bound(GType type) const;

  Ledger ledger_;
  std::span<record::BoundType> bound_types_;
  // What stands for the main thread's stack, which cannot be read while it runs.
  record::Ref<record::Stack> latest_on_main_thread_;
  Table<1, record::Ref<record::Stack>> first_on_main_thread_;  // By signal.
};

}  // namespace gsig::observe
