// The lines of a trace, as people read them.
#pragma once

#include <map>

#include "tool/analyses/trace_sieve.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool {

class TracePrinter {
 public:
  explicit TracePrinter(Report& report) : report_{report} {}

  // All that the line refers to has been resolved.
  void print(const TraceLine& line);

 private:
  // Says whose lines follow, if they are not of the same thread as the last.
  void name_thread(const TraceEvent& event);
  void print_emission(const TraceLine& line, const std::string& indent);
  [[nodiscard]] const std::string& words_of(const Call& call);

  Report& report_;
  const Process* process_ = nullptr;
  int thread_id_ = 0;
  std::map<std::tuple<const Callback*, const Stack*, LevelKind>, std::string> calls_;
};

}  // namespace gsig::tool
