// Everything that the engine keeps for one instance: its handlers and the emissions running on it,
// under one lock, in one cache line.
//
// Invariants:
//  - The lock is never held while user code runs, nor together with another record's.
//  - A Record's memory is only ever reused for a Record. So a stale pointer may be passed to
//    RecordTable::lock_if_of(), and record_stock.hpp tells why it may be locked in no other way.
//  - A record that lists an emission stays with its instance.
//  - Whatever may move a handler or change a link marks every emission as dirty.
//  - LockHolder::begin_change() precedes every change but those of an emission to its own emission.
//    RecordTable::lock() and lock_or_create() have called it.
//  - A handler is never released while an emission is running it: that emission inherits the
//  release.
#pragma once

#include <atomic>
#include <cassert>
#include <optional>

#include "base/biased_lock.hpp"
#include "base/hot_path.hpp"
#include "handlers/emission.hpp"
#include "handlers/handler_list.hpp"

namespace gsig {

class alignas(kCacheLine) Record {
 public:
  Record() : handlers() {}

  // These two need no lock, but whoever acts on the answer asks again under it. Acquire: the table
  // prepares a record and gives it to an instance without that lock.
  [[nodiscard]] GTypeInstance* instance() const {
    return instance_.load(std::memory_order_acquire);
  }
  [[nodiscard]] Emission* newest_emission() const {
    return emissions_.load(std::memory_order_relaxed);
  }

  [[nodiscard]] bool is_locked_here() const { return lock_.is_held_by(LockHolder::current()); }
  [[nodiscard]] bool is_idle() const { return handlers.empty() && newest_emission() == nullptr; }

  void push(Emission& emission) {
    assert(emission.record == nullptr);
    emission.record = this;
    emission.older = newest_emission();
    emissions_.store(&emission, std::memory_order_release);  // Never half listed, even for a fork.
  }

  // Emissions of other threads, or of a coroutine, may have been listed since, and end later.
  void pop(Emission& emission) {
    assert(emission.record == this);
    if (newest_emission() == &emission) [[likely]]
      emissions_.store(emission.older, std::memory_order_relaxed);
    else
      find_emission([&](const Emission& newer) { return newer.older == &emission; })->older =
          emission.older;
    std::atomic_signal_fence(std::memory_order_seq_cst);  // Nor reused while it is listed.
    emission.record = nullptr;
  }

  // The newest that fits, or null.
  template <typename Predicate>
  [[nodiscard]] Emission* find_emission(Predicate fits) const {
    Emission* emission = newest_emission();
    while (emission != nullptr && !fits(*emission))
      emission = emission->older;
    return emission;
  }

  template <typename Visitor>
  void for_each_emission(Visitor visit) const {
    for (Emission* emission = newest_emission(); emission != nullptr; emission = emission->older)
      visit(*emission);
  }

  // The handler's id must be the highest.
  void add(const Handler& handler);
  // Takes the handler out. Returns it if the caller has to release it, after unlocking.
  [[nodiscard]] std::optional<Handler> remove(Handler& listed);
  // False if no emission is running the handler, so that the release stays with the caller.
  [[nodiscard]] bool defer_release(const Handler& handler) const;
  void doom_all();

 private:
  friend class LockedRecord;
  friend class RecordTable;
  friend class Unlocked;

  // For when the handlers have been indexed anew.
  void lose_cursors() const;

  BiasedLock lock_;
  std::atomic<GTypeInstance*> instance_{nullptr};
  std::atomic<Emission*> emissions_{nullptr};

 public:
  union {
    HandlerList handlers;
    Record* next_unused;  // While the RecordStock has it.
  };
};

static_assert(sizeof(Record) <= kCacheLine);

// A record's lock on its way from one function to the next, or nothing. The receiver has to pass it
// on, or make a LockedRecord of it. It has no destructor, so it travels in one register, and the
// call can be a tail call.
class [[nodiscard]] PassedLock {
 public:
  PassedLock() = default;

  explicit operator bool() const { return record_ != nullptr; }
  [[nodiscard]] Record* get() const { return record_; }
  Record* operator->() const { return record_; }

 private:
  friend class LockedRecord;
  friend class RecordTable;

  explicit PassedLock(Record* locked) : record_(locked) {
    assert(locked == nullptr || locked->is_locked_here());
  }

  Record* record_ = nullptr;
};

// Holds a record's lock, or nothing.
class [[nodiscard]] LockedRecord {
 public:
  LockedRecord() = default;
  [[gnu::always_inline]] explicit LockedRecord(Record& record,
                                               LockHolder& self = LockHolder::current())
      : record_(&record), self_(&self) {
    record.lock_.lock(self);
  }
  explicit LockedRecord(PassedLock lock, LockHolder& self = LockHolder::current())
      : record_(lock.get()), self_(&self) {
    assert(!lock || lock->is_locked_here());
  }
  LockedRecord(LockedRecord&& other) noexcept
      : record_(std::exchange(other.record_, nullptr)), self_(other.self_) {}
  LockedRecord& operator=(LockedRecord&&) = delete;
  [[gnu::always_inline]] ~LockedRecord() { unlock(); }

  PassedLock pass() { return PassedLock(std::exchange(record_, nullptr)); }

  explicit operator bool() const { return record_ != nullptr; }
  Record& operator*() const { return *record_; }
  Record* operator->() const { return record_; }
  [[nodiscard]] LockHolder& holder() const { return *self_; }

  [[gnu::always_inline]] void unlock() {
    if (record_ == nullptr)
      return;
    std::exchange(record_, nullptr)->lock_.unlock(*self_);
    self_->end_change();
  }

 private:
  Record* record_ = nullptr;
  LockHolder* self_ = nullptr;
};

// Opens a record's lock for one scope, in which user code may run. The record has to list the
// caller's emission, or it could be given up meanwhile and pass to another instance.
class [[nodiscard]] Unlocked {
 public:
  [[gnu::always_inline]] Unlocked(Record& record, LockHolder& self) : record_(record), self_(self) {
    assert(record.newest_emission() != nullptr);
    record.lock_.unlock(self);
  }
  explicit Unlocked(const Emission& listed) : Unlocked(*listed.record, LockHolder::current()) {}
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  [[gnu::always_inline]] ~Unlocked() { record_.lock_.lock(self_); }

 private:
  Record& record_;
  LockHolder& self_;
};

}  // namespace gsig
