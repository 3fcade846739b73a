// Rows in which a second thread takes part.

#include <sched.h>

#include <array>
#include <barrier>

#include "tests/bench/rows/bystander.hpp"
#include "tests/bench/rows/rows.hpp"
#include "tests/bench/rows/subject.hpp"

namespace bench {
namespace {

// Keeps this thread on a core of its own. Left alone, two threads may take turns on one core.
class OwnCore {
 public:
  explicit OwnCore(int index) {
    sched_getaffinity(0, sizeof allowed_, &allowed_);
    cpu_set_t chosen{};
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &allowed_) && index-- == 0)
        CPU_SET(cpu, &chosen);
    }
    sched_setaffinity(0, sizeof chosen, &chosen);
  }
  ~OwnCore() { sched_setaffinity(0, sizeof allowed_, &allowed_); }
  OwnCore(const OwnCore&) = delete;
  OwnCore& operator=(const OwnCore&) = delete;

 private:
  cpu_set_t allowed_{};
};

void emit_on_own_object(benchmark::State& state) {
  const Object object = make_used_object();
  repeat(state, 1, [&] { emit_changed(object.get()); });
}

void emit_on_shared_object(benchmark::State& state) {
  static GObject* const object = make_used_object().release();
  repeat(state, 1, [] { emit_changed(object); });
}

void emit_on_handed_object(benchmark::State& state) {
  const Bystander maker;
  repeat(state, 1, [&] { emit_changed(maker.object()); });
}

// Each thread makes a batch of objects, then emits on the other thread's batch and destroys it.
void exchange_objects(benchmark::State& state) {
  constexpr std::size_t batch_size = 1000;
  static std::array<std::vector<Object>, 2> batches;
  static std::barrier both_threads{2};
  std::vector<Object>& mine = batches.at(state.thread_index());
  std::vector<Object>& theirs = batches.at(1 - state.thread_index());

  while (state.KeepRunningBatch(batch_size)) {
    while (mine.size() < batch_size)
      mine.push_back(make_used_object());
    both_threads.arrive_and_wait();
    for (const Object& object : theirs)
      emit_changed(object.get());
    expect_calls(batch_size);
    theirs.clear();
    both_threads.arrive_and_wait();
  }
}

void add_on_two_threads(const std::string& name, const Workload& workload) {
  const auto pinned = [=](benchmark::State& state) {
    const OwnCore core{state.thread_index()};
    workload(state);
  };
  add_row(name, pinned)->Threads(2)->UseRealTime();
}

}  // namespace

void add_thread_rows() {
  add_on_two_threads("threads_own_objects", emit_on_own_object);
  add_on_two_threads("threads_one_object", emit_on_shared_object);
  add_on_two_threads("threads_exchange", exchange_objects);
  add_row("emit_handed", emit_on_handed_object);
}

}  // namespace bench
