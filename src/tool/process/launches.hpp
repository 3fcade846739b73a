// Finds the programs that were started and never announced themselves, and says why.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tool/model/recording.hpp"

namespace gsig::tool {

class Launches {
 public:
  using Obstacle = record::Launch::Obstacle;

  // A launch may be told after its announcement. `has_failed` may turn true later, or be null.
  void expect(int id, std::string program, Obstacle obstacle, const std::atomic<bool>* has_failed);
  void announced(int id) { ++by_process_[id].announcements; }
  // `id` is as kill() takes it.
  void killed(int id);

  [[nodiscard]] std::vector<MissedProgram> missed() const;

 private:
  struct Expected {
    std::string program;
    Obstacle obstacle;
    const std::atomic<bool>* has_failed;
  };
  struct History {
    std::vector<Expected> expected;
    std::size_t announcements = 0;
    bool was_killed = false;
  };

  std::map<int, History> by_process_;
};

}  // namespace gsig::tool
