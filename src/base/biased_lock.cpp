#include "base/biased_lock.hpp"

#include <algorithm>
#include <array>

#include "base/process_barrier.hpp"

namespace gsig {
namespace {

// Each handover makes a lock wait four times as long for its next bias, up to 4^6 turns.
constexpr unsigned kMostHandovers = 6;

// A note names a thread by the number of its LockHolder. Numbers begin at 1, and any holders beyond
// the table share the last, which gets no token.
constexpr int kNumberBits = 14;
constexpr unsigned kSharedNumber = (1U << kNumberBits) - 1;
constinit std::atomic<unsigned> last_number{0};
// An entry is written before its number is in any note, so a spin lock publishes it.
constinit std::array<LockHolder*, kSharedNumber> holders{};

unsigned number_of(LockHolder& self) {
  if (self.number == 0) [[unlikely]] {
    self.number = std::min(last_number.fetch_add(1, std::memory_order_relaxed) + 1, kSharedNumber);
    if (self.number != kSharedNumber)
      holders[self.number] = &self;
  }
  return self.number;
}

}  // namespace

// From the lowest bit above the spin lock's: the handovers, whether there is a bias, the last
// holder, and a count. With a bias the count is that of the holder's tokens, and without one that
// of the turns until the next.
class BiasedLock::Note {
 public:
  using Word = SpinLock::Word;
  static constexpr int kHandoverShift = 2;
  static constexpr Word kBiased = 1 << 5;
  static constexpr int kHolderShift = 6;
  static constexpr int kCountShift = kHolderShift + kNumberBits;
  static constexpr Word kHighestCount = ~Word{0} >> kCountShift;

  static Word without_bias(unsigned holder, Word count) {
    return count << kCountShift | Word{holder} << kHolderShift;
  }
  static BiasToken token(unsigned holder, Word count) {
    return without_bias(holder, count) | kBiased | kHandoverBits;
  }
  static Word with_handovers(Word word, unsigned handovers) {
    return (word & ~kHandoverBits) | handovers << kHandoverShift;
  }

  explicit Note(Word word) : word_(word) {}

  [[nodiscard]] unsigned handovers() const { return (word_ & kHandoverBits) >> kHandoverShift; }
  [[nodiscard]] bool is_biased() const { return (word_ & kBiased) != 0; }
  [[nodiscard]] unsigned holder() const { return word_ >> kHolderShift & kSharedNumber; }
  [[nodiscard]] BiasToken token() const { return word_ | kHandoverBits; }
  [[nodiscard]] Word turns_until_bias() const { return is_biased() ? 0 : word_ >> kCountShift; }

 private:
  Word word_;
};

// kNoToken while the thread sits out the turns that pay for its last retired token.
BiasToken BiasedLock::token_of(LockHolder& self) {
  BiasToken token = self.token.load(std::memory_order_relaxed);
  if (token != kNoToken)
    return token;
  if (self.turns_until_token > 0) {
    --self.turns_until_token;
    return kNoToken;
  }
  self.turns_until_token = kTurnsWithoutToken;
  if (has_process_barrier() && self.number != kSharedNumber &&
      self.tokens_taken < Note::kHighestCount) {
    token = Note::token(self.number, ++self.tokens_taken);
    self.token.store(token, std::memory_order_relaxed);
  }
  return token;
}

void BiasedLock::revoke_bias(LockHolder& owner, BiasToken token) const {
  // Acquire and release on `retired`: whoever skips the barrier relies on the one that was run.
  BiasToken retired = owner.retired.load(std::memory_order_acquire);
  if (retired < token) {
    // Only this token is taken away: the owner may have a newer one by now.
    BiasToken expected = token;
    owner.token.compare_exchange_strong(expected, kNoToken);
    process_barrier();
    while (retired < token && !owner.retired.compare_exchange_weak(retired, token)) {
    }
  }
  owner.wait_until([&] { return !owner.is_inside(this); });
}

[[gnu::noinline]] void BiasedLock::lock_without_bias(LockHolder& self) {
  // The failed try has announced this lock, and a watcher may have gone to sleep on that.
  leave_by_bias(self);
  self.wake_watchers();
  self.approached.store(this, std::memory_order_relaxed);
  spin_.lock(self);
  self.is_inside_without_bias = true;
  self.leaves_slowly.store(true, std::memory_order_relaxed);

  const Note old(spin_.note());
  const unsigned number = number_of(self);
  unsigned handovers = old.handovers();
  SpinLock::Word turns = old.turns_until_bias();
  // A lock that changes hands would pay for a barrier each time, so it goes without a bias for
  // longer.
  if (old.holder() != number && old.holder() != 0) {
    if (old.is_biased())
      revoke_bias(*holders[old.holder()], old.token());
    handovers = std::min(handovers + 1, kMostHandovers);
    turns = 1U << 2 * handovers;
  } else if (turns > 0) {
    --turns;
  }

  const BiasToken token = turns == 0 ? token_of(self) : kNoToken;
  // The bias begins when the spin lock is left, in the same store.
  self.note_to_leave = Note::with_handovers(
      token != kNoToken ? token : Note::without_bias(number, turns), handovers);
}

[[gnu::noinline]] void BiasedLock::unlock_slowly(LockHolder& self) {
  self.leaves_slowly.store(false, std::memory_order_relaxed);
  if (!std::exchange(self.is_inside_without_bias, false))
    return self.wake_watchers();
  spin_.unlock_with_note(self, self.note_to_leave);
  self.approached.store(nullptr, std::memory_order_relaxed);
}

void BiasedLock::open_unchanged_after_fork() {
  // A thread knows that it holds a spin lock only some steps after it does. So all are opened
  // first, and those of threads that got as far as a change are closed again.
  PerThread<LockHolder>::for_each_other([](LockHolder& other) {
    if (BiasedLock* lock = other.approached)
      lock->spin_.force(false);
  });
  PerThread<LockHolder>::for_each_other([](LockHolder& other) {
    if (!other.is_changing)
      other.thread_ended();
    else if (other.is_inside_without_bias)
      other.approached.load()->spin_.force(true);
  });
}

}  // namespace gsig
