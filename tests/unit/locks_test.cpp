// The locks and the per-thread state of src/base. tests/model searches their interleavings.
#include <gtest/gtest.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <latch>
#include <set>
#include <thread>
#include <vector>

#include "base/biased_lock.hpp"
#include "base/fork_gate.hpp"
#include "base/futex.hpp"
#include "base/per_thread.hpp"
#include "base/process_barrier.hpp"
#include "base/spin_lock.hpp"

namespace gsig::test {
namespace {

// Long enough for a thread that is not held back to get ahead.
constexpr long kHeadStartMicroseconds = 20'000;

template <typename Work>
void on_threads(int count, Work work) {
  std::latch start(count);
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (int number = 0; number < count; ++number) {
    threads.emplace_back([&, number] {
      start.arrive_and_wait();
      work(number);
    });
  }
}

// Takes the lock until the thread holds it by bias, if the system allows biases at all.
template <typename Lock>
void use_often(Lock& lock) {
  for (unsigned turn = 0; turn < 3 * BiasedLock::kTurnsWithoutToken; ++turn) {
    lock.lock(LockHolder::current());
    lock.unlock(LockHolder::current());
  }
}

template <typename Lock>
class EachLock : public testing::Test {
 protected:
  Lock lock;
};
using Locks = testing::Types<SpinLock, BiasedLock>;
TYPED_TEST_SUITE(EachLock, Locks);

TYPED_TEST(EachLock, LosesNoUpdateAmongFourThreads) {
  constexpr int kTurns = 20'000;
  int count = 0;
  on_threads(4, [&](int /*number*/) {
    for (int turn = 0; turn < kTurns; ++turn) {
      this->lock.lock(LockHolder::current());
      ++count;
      this->lock.unlock(LockHolder::current());
    }
  });
  EXPECT_EQ(count, 4 * kTurns);
}

TYPED_TEST(EachLock, KeepsOthersOutWhileItsUsualThreadIsInside) {
  use_often(this->lock);
  int value = 0;
  int seen = 0;
  this->lock.lock(LockHolder::current());
  std::thread other([&] {
    this->lock.lock(LockHolder::current());
    seen = value;
    this->lock.unlock(LockHolder::current());
  });
  sleep_for(kHeadStartMicroseconds);
  value = 1;
  this->lock.unlock(LockHolder::current());
  other.join();
  EXPECT_EQ(seen, 1);
}

TYPED_TEST(EachLock, KeepsItsUsualThreadOutWhileAnotherIsInside) {
  use_often(this->lock);
  int value = 0;
  std::latch entered(1);
  const std::jthread other([&] {
    this->lock.lock(LockHolder::current());
    entered.count_down();
    sleep_for(kHeadStartMicroseconds);
    value = 1;
    this->lock.unlock(LockHolder::current());
  });
  entered.wait();
  this->lock.lock(LockHolder::current());
  EXPECT_EQ(value, 1);
  this->lock.unlock(LockHolder::current());
}

// Runs `in_child` in the child of a fork, and returns its exit status.
template <typename Work>
int status_of_child(Work in_child) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(20);
    _exit(in_child());
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

TYPED_TEST(EachLock, AForkWaitsForItsHolderAndTheChildFindsItOpen) {
  // On a loaded machine the holder may be too late, and then the fork must have waited its time.
  enum { kWhole, kTooLate, kWrong };
  int status = kTooLate;
  for (int attempt = 0; attempt < 1000 && status == kTooLate; ++attempt) {
    int value = 0;
    std::latch entered(1);
    std::latch forked(1);
    std::atomic<bool> has_forked = false;
    const std::jthread holder([&] {
      use_often(this->lock);
      this->lock.lock(LockHolder::current());
      entered.count_down();
      while (!ForkGate::is_closed_to_caller() && !has_forked)
        sleep_for(100);
      value = 7;
      this->lock.unlock(LockHolder::current());
      forked.wait();
    });
    entered.wait();
    const gint64 start = g_get_monotonic_time();
    status = status_of_child([&] {
      if (!ForkGate::child_has_every_lock_open())
        return g_get_monotonic_time() - start >= ForkGate::kWaitForHolders ? kTooLate : kWrong;
      this->lock.lock(LockHolder::current());
      return value == 7 ? kWhole : kWrong;
    });
    has_forked = true;
    forked.count_down();
  }
  EXPECT_EQ(status, kWhole);
}

// A record is given up in this way. The holder takes the inner lock when the fork has already found
// it without a spin lock, and keeps it until the fork is over.
TEST(ForkGate, AHolderThatLeavesItsBiasBeforeAnInnerLockIsNotTakenToHaveLeft) {
  for (int attempt = 0; attempt < 5; ++attempt) {
    BiasedLock outer;
    SpinLock inner;
    std::latch entered(1);
    std::latch forked(1);
    std::atomic<bool> has_forked = false;
    const std::jthread holder([&] {
      LockHolder& self = LockHolder::current();
      use_often(outer);
      outer.lock(self);
      entered.count_down();
      while (self.watch % 2 == 0 && !has_forked)
        sleep_for(100);
      const SpinGuard guard(inner);
      outer.unlock(self);
      forked.wait();
    });
    entered.wait();
    EXPECT_EQ(status_of_child([] { return ForkGate::child_has_every_lock_open() ? 1 : 0; }), 0);
    has_forked = true;
    forked.count_down();
  }
}

TYPED_TEST(EachLock, AForkGoesAheadWithoutAHolderThatNeverLeaves) {
  std::latch entered(1);
  std::latch forked(1);
  const std::jthread holder([&] {
    use_often(this->lock);
    this->lock.lock(LockHolder::current());
    entered.count_down();
    forked.wait();
    this->lock.unlock(LockHolder::current());
  });
  entered.wait();
  EXPECT_EQ(status_of_child([] {
              TypeParam other;
              use_often(other);
              return ForkGate::child_has_every_lock_open() ? 1 : 0;
            }),
            0);
  forked.count_down();
}

// A waiter that polled would go to sleep hundreds of times.
TYPED_TEST(EachLock, ItsWaitersSleepUntilTheyAreWoken) {
  constexpr long kMostSleeps = 30;
  const auto sleeps = [] {
    rusage usage{};
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
  };
  use_often(this->lock);
  this->lock.lock(LockHolder::current());
  std::array<std::jthread, 3> waiters;
  for (std::jthread& waiter : waiters) {
    waiter = std::jthread([&] {
      LockHolder& self = LockHolder::current();
      const long before = sleeps();
      this->lock.lock(self);
      this->lock.unlock(self);
      EXPECT_LT(sleeps() - before, kMostSleeps);
    });
  }
  sleep_for(3 * kHeadStartMicroseconds);
  this->lock.unlock(LockHolder::current());
}

bool is_held_by_bias(const BiasedLock& lock) { return LockHolder::current().inside == &lock; }

bool is_biased_to_this_thread(BiasedLock& lock) {
  lock.lock(LockHolder::current());
  const bool biased = is_held_by_bias(lock);
  lock.unlock(LockHolder::current());
  return biased;
}

TEST(BiasedLock, OneVisitEndsAllOfAThreadsBiasesAndUseBringsThemBack) {
  std::array<BiasedLock, 2> locks;
  for (BiasedLock& lock : locks) {
    use_often(lock);
    ASSERT_EQ(is_biased_to_this_thread(lock), has_process_barrier());
  }

  on_threads(1, [&](int /*number*/) { EXPECT_FALSE(is_biased_to_this_thread(locks[0])); });
  for (BiasedLock& lock : locks)
    EXPECT_FALSE(is_biased_to_this_thread(lock));

  use_often(locks[0]);
  EXPECT_EQ(is_biased_to_this_thread(locks[0]), has_process_barrier());
}

// Forks while another thread stays inside the lock, and tells whether the child can take it.
bool opens_in_child(bool by_bias, bool is_changing) {
  BiasedLock lock;
  std::latch entered(1);
  std::latch forked(1);
  const std::jthread holder([&] {
    LockHolder& self = LockHolder::current();
    if (by_bias)
      use_often(lock);
    lock.lock(self);
    if (is_changing)
      self.begin_change();
    entered.count_down();
    forked.wait();
    lock.unlock(self);
    self.end_change();
  });
  entered.wait();
  const int status = status_of_child([&] {
    if (is_changing)
      ualarm(kHeadStartMicroseconds, 0);
    lock.lock(LockHolder::current());
    return 0;
  });
  forked.count_down();
  return status == 0;
}

TEST(BiasedLock, AChildOpensItIfItsVanishedHolderWasChangingNothing) {
  EXPECT_TRUE(opens_in_child(true, false));
  EXPECT_TRUE(opens_in_child(false, false));
}

TEST(BiasedLock, AChildIsKeptOutOfWhatItsVanishedHolderWasChanging) {
  EXPECT_FALSE(opens_in_child(true, true));
  EXPECT_FALSE(opens_in_child(false, true));
}

TEST(BiasedLock, TakingOneThatWasResetEndsNoBias) {
  BiasedLock kept;
  BiasedLock reset;
  use_often(kept);
  use_often(reset);
  reset.lock(LockHolder::current());
  reset.unlock_and_reset(LockHolder::current());

  on_threads(1, [&](int /*number*/) { use_often(reset); });
  EXPECT_EQ(is_biased_to_this_thread(kept), has_process_barrier());
}

TEST(Futex, AWaitThatTimesOutLeavesErrnoAlone) {
  const Deadline deadline = g_get_monotonic_time() + 100;
  errno = EDOM;
  sleep_for(100);
  EXPECT_EQ(errno, EDOM);
  EXPECT_GE(g_get_monotonic_time(), deadline);
}

// Each test has its own kind, and so its own slots.
template <int kKind>
struct Tenancy {
  static Tenancy& current() { return PerThread<Tenancy>::current(); }
  void thread_began() { ++began; }
  void thread_ended() { ++ended; }
  [[nodiscard]] bool needs_lock_to_end() const { return is_busy; }
  int began = 0;
  int ended = 0;
  bool is_busy = false;
};

// Takes all of the process's thread keys for a while.
class KeyShortage {
 public:
  KeyShortage() {
    for (pthread_key_t key{}; pthread_key_create(&key, nullptr) == 0;)
      keys_.push_back(key);
  }
  ~KeyShortage() {
    for (const pthread_key_t key : keys_)
      pthread_key_delete(key);
  }

 private:
  std::vector<pthread_key_t> keys_;
};

TEST(PerThread, ThreadsThatRunAtOnceHaveOneEachAndSeeTheOthers) {
  using Kind = Tenancy<0>;
  std::array<const Kind*, 3> own{};
  std::array<std::set<const Kind*>, 3> seen;
  std::latch claimed(3);
  on_threads(3, [&](int number) {
    own[number] = &Kind::current();
    claimed.arrive_and_wait();
    PerThread<Kind>::for_each_other([&](const Kind& other) { seen[number].insert(&other); });
  });
  EXPECT_EQ(seen[0], (std::set{own[1], own[2]}));
  EXPECT_EQ(seen[1], (std::set{own[0], own[2]}));
  EXPECT_EQ(std::set(own.begin(), own.end()).size(), 3U);
}

TEST(PerThread, ThreadsThatRunInTurnShareOne) {
  using Kind = Tenancy<1>;
  std::set<const Kind*> used;
  for (int turn = 0; turn < 5; ++turn)
    on_threads(1, [&](int /*number*/) { used.insert(&Kind::current()); });
  ASSERT_EQ(used.size(), 1U);
  EXPECT_EQ((*used.begin())->began, 5);
  EXPECT_EQ((*used.begin())->ended, 5);
}

TEST(PerThread, AThreadThatComesBackFromAnExitDestructorBeginsAndEndsAgain) {
  using Kind = Tenancy<2>;
  const Kind* used = nullptr;
  pthread_key_t later_key{};
  on_threads(1, [&](int /*number*/) {
    used = &Kind::current();
    // It asks for a second round, so that it also runs after the destructor of PerThread's key.
    pthread_key_create(&later_key, [](void* key) {
      if (Kind::current().began == 1)
        pthread_setspecific(*static_cast<pthread_key_t*>(key), key);
    });
    pthread_setspecific(later_key, &later_key);
  });
  pthread_key_delete(later_key);
  EXPECT_EQ(used->began, 2);
  EXPECT_EQ(used->ended, 2);
}

TEST(PerThread, WithNoThreadKeyLeftItTouchesNobodyElses) {
  using Kind = Tenancy<3>;
  const KeyShortage shortage;
  const void* before = pthread_getspecific(pthread_key_t{});

  EXPECT_EQ(Kind::current().began, 1);
  EXPECT_EQ(pthread_getspecific(pthread_key_t{}), before);
}

TEST(PerThread, AThreadThatDiedUnseenIsEvictedUnlessThatNeedsALock) {
  using Kind = Tenancy<4>;
  constexpr std::size_t kThreads = 40;
  const KeyShortage shortage;
  const Kind* busy = nullptr;
  on_threads(1, [&](int /*number*/) {
    Kind::current().is_busy = true;
    busy = &Kind::current();
  });
  std::set<const Kind*> used;
  for (std::size_t turn = 0; turn < kThreads; ++turn)
    on_threads(1, [&](int /*number*/) { used.insert(&Kind::current()); });
  EXPECT_LT(used.size(), kThreads);
  EXPECT_EQ(busy->ended, 0);
}

}  // namespace
}  // namespace gsig::test
