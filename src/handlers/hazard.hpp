// A hazard pointer: names the record that a thread is about to lock, and may not be entitled to.
// record_stock.hpp has the argument that it is part of.
#pragma once

#include <atomic>

#include "base/per_thread.hpp"

namespace gsig {

class Record;

class [[nodiscard]] Hazard {
 public:
  // Sequentially consistent, as is the caller's next look at the record's instance: either that
  // finds the record given up, or is_any() finds this.
  explicit Hazard(const Record& record) : slot_(PerThread<Slot>::current()) {
    slot_.record.store(&record);
  }
  Hazard(const Hazard&) = delete;
  Hazard& operator=(const Hazard&) = delete;
  ~Hazard() { slot_.clear(); }

  // Whether another thread names a record that fits.
  template <typename Predicate>
  [[nodiscard]] static bool is_any(Predicate fits) {
    bool found = false;
    PerThread<Slot>::for_each_other([&](const Slot& slot) {
      const Record* record = slot.record.load();
      found = found || (record != nullptr && fits(record));
    });
    return found;
  }

 private:
  struct Slot {
    void thread_began() {}
    void thread_ended() { clear(); }
    // Release: whoever blanks the record does so after this thread's writes to its lock.
    void clear() { record.store(nullptr, std::memory_order_release); }

    std::atomic<const Record*> record{nullptr};
  };

  Slot& slot_;
};

}  // namespace gsig
