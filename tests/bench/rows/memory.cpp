// Rows that weigh a handler, in the counter "bytes". Each needs a process of its own to be right.
//
// The weight is the growth of resident memory, so it holds whatever an allocator, a table or a
// private mapping adds, and whatever the first emission builds.

#include <fstream>

#include "tests/bench/rows/rows.hpp"
#include "tests/bench/rows/subject.hpp"

namespace bench {
namespace {

double resident_bytes() {
  std::ifstream totals{"/proc/self/smaps_rollup"};
  std::string word;
  while (totals >> word && word != "Anonymous:") {
  }
  double kibibytes = 0;
  if (!(totals >> kibibytes))
    g_error("cannot read /proc/self/smaps_rollup");
  return kibibytes * 1024;
}

template <int Handlers>
void weigh_handlers(benchmark::State& state) {
  const std::vector<Object> objects = make_objects(crowd_size);
  const double before = resident_bytes();
  repeat(state, Handlers * crowd_size, [&] {
    for (const Object& object : objects) {
      connect_changed(object.get(), Handlers);
      emit_changed(object.get());
    }
  });
  state.counters["bytes"] = (resident_bytes() - before) / (Handlers * crowd_size);
}

}  // namespace

void add_memory_rows() {
  add_row("memory_1", weigh_handlers<1>)->Iterations(1);
  add_row("memory_10", weigh_handlers<10>)->Iterations(1);
}

}  // namespace bench
