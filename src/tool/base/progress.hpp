// Says on stderr how far a task has come, if it takes more than a second.
#pragma once

#include <string>

#include "protocol/records.hpp"
#include "tool/base/files.hpp"

namespace gsig::tool {

class Progress {
 public:
  Progress(std::string task, std::size_t steps);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void step() { reach(done_ + 1, steps_); }
  void reach(std::size_t done, std::size_t steps);

 private:
  OutputFile stream_;
  std::string task_;
  std::size_t steps_;
  std::size_t done_ = 0;
  record::Nanoseconds next_;
  bool is_on_screen_ = false;
};

}  // namespace gsig::tool
