// Makes a recording of one moment of a run that another command supervises.
//
// Invariant: only the leak analysis needs anything of the processes.
#pragma once

#include <sys/types.h>

#include "tool/process/reader.hpp"

namespace gsig::tool {

class Inspector {
 public:
  // It looks at `target` and its descendants, or at the whole run if that is not an observed
  // process. Throws Error.
  Inspector(const SharedFile& file, pid_t target, Recording& recording);

  // Throws Error if there is no mark to go by.
  void add_handlers(bool since_mark);
  void add_open_emissions();
  void add_leaks();
  // Marks the moment that add_handlers() saw, so no handler falls between two marks. Throws Error.
  void set_mark();

 private:
  struct Subject {
    const record::Process* recorded = nullptr;
    Process* process = nullptr;
    std::uint64_t marked_id = 0;
    std::uint64_t newest_id = 0;
  };

  // Null for a process that is not looked at.
  [[nodiscard]] Subject* subject_of(record::Ref<record::Process> process);
  void read_marks();

  const SharedFile& file_;
  Recording& recording_;
  const Nanoseconds time_;  // It also tells this inspection from others.
  Reader reader_;
  std::vector<Subject> subjects_;
};

}  // namespace gsig::tool
