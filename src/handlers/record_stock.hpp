// The memory of one shard's records, in pages that go back to the kernel when they are empty.
//
// The table is searched without a lock, so a thread may at any time hold a pointer to a record that
// has been given up. Blanking that record's page is sound nevertheless:
//
//  1. A page is never unmapped, and never holds anything but records. Zeros are an unused record:
//     an open lock without a bias, and no instance. So a late *read* finds the same as before.
//  2. Entering a lock by its bias writes nothing to it, and succeeds on no unused record, because
//     whoever leaves the lock of one resets it. Nor can a record be given up while a thread is
//     inside.
//  3. Any other way to a lock writes to it, or sleeps on it. A thread takes that way only while it
//     has an emission on the record, or after it has published a Hazard and *then* seen the record
//     in use. It keeps the hazard until it holds the lock of a record in use, or has left it again.
//  4. A page is blanked only after all its records have lost their instances and been unlocked, and
//     *then* no hazard points into it. By 3, nobody is at one of its locks, and nobody can get
//     there before take() hands out a record again.
//
// Invariant: callers serialize all calls.
#pragma once

#include <cstddef>

#include "base/vector.hpp"
#include "handlers/record.hpp"

namespace gsig {

class RecordStock {
 public:
  // It has no instance and no handlers. A late thread may be holding its lock for a moment.
  [[nodiscard]] Record& take();
  // It has no instance, and the caller has left its lock.
  void give_back(Record& record);

 private:
  struct Page;

  Page& begin_page();
  void map_pages();
  void open(Page& page);
  void close(Page& page);
  void blank_surplus();

  Page* open_ = nullptr;   // Those with records both in use and not.
  Page* empty_ = nullptr;  // One to spare, and any that a hazard has held back.
  Vector<Page*>* blank_ = nullptr;
  std::size_t mapped_ = 0;
};

}  // namespace gsig
