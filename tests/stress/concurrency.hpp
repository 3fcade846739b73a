// Threads, and handler data that notices when it is used after its release.
//
// Invariant: the counters here are relaxed. They order nothing, so they cannot hide from
// ThreadSanitizer a missing order in the engine.
#pragma once

#include <deque>
#include <random>
#include <thread>

#include "fixture.hpp"

namespace stress {

constexpr int kThreads = 8;

class Counter {
 public:
  int add(int amount = 1) { return value_.fetch_add(amount, std::memory_order_relaxed) + amount; }
  [[nodiscard]] int get() const { return value_.load(std::memory_order_relaxed); }

 private:
  std::atomic<int> value_{0};
};

// A number below `limit`, from the calling thread's own sequence.
inline thread_local std::minstd_rand random_numbers;
inline unsigned pick(std::size_t limit) { return (random_numbers() >> 8) % limit; }

// Few cores run few interleavings unless threads sometimes stop where it hurts.
inline void maybe_yield() {
  if (pick(64) == 0)
    std::this_thread::yield();
}

// Runs body(0) to body(kThreads - 1) at once. --gtest_random_seed repeats their random choices.
inline void run_threads(const std::function<void(int)>& body) {
  const int seed = testing::UnitTest::GetInstance()->random_seed();
  std::vector<std::jthread> threads;
  threads.reserve(kThreads);
  for (int thread = 0; thread < kThreads; ++thread) {
    threads.emplace_back([&body, seed, thread] {
      random_numbers.seed(seed * kThreads + thread + 1);
      body(thread);
    });
  }
}

// Stands for a handler's data. It outlives its release, so that a late call can be counted.
class Guest {
 public:
  void call() {
    EXPECT_EQ(releases_.get(), 0) << "called after its release";
    maybe_yield();
    EXPECT_TRUE(intact_) << "released during a call";
    calls_.add();
  }

  void release() {
    EXPECT_EQ(releases_.add(), 1);
    intact_ = false;
  }

  static void on_call(gpointer /*instance*/, Guest* guest) { guest->call(); }
  static void on_release(gpointer guest) { static_cast<Guest*>(guest)->release(); }
  static void on_closure_release(gpointer guest, GClosure* /*closure*/) { on_release(guest); }

  // An object for g_signal_connect_object(), whose finalization is this guest's release.
  Object new_listener() {
    Object listener = new_object();
    g_object_set_data_full(listener.get(), "guest", this, on_release);
    return listener;
  }
  static Guest& of(GObject* listener) {
    auto* guest = static_cast<Guest*>(g_object_get_data(listener, "guest"));
    g_assert_nonnull(guest);
    return *guest;
  }

  [[nodiscard]] int calls() const { return calls_.get(); }
  [[nodiscard]] int releases() const { return releases_.get(); }

 private:
  Counter calls_;
  Counter releases_;
  bool intact_ = true;  // Not atomic: the engine must order every call before the release.
};

// Keeps each thread's guests, and checks in the end that all were released.
template <typename Kind = Guest>
class GuestBook {
 public:
  ~GuestBook() {
    int unreleased = 0;
    for (const std::deque<Kind>& page : pages_)
      unreleased += std::count_if(page.begin(), page.end(), [](auto& g) { return !g.releases(); });
    EXPECT_EQ(unreleased, 0);
  }

  Kind& add(int thread) { return pages_[thread].emplace_back(); }

 private:
  std::deque<Kind> pages_[kThreads];
};

}  // namespace stress
