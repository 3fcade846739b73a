#include "observe/state/data_table.hpp"

namespace gsig::observe {

Datum::~Datum() {
  const Runtime::LeafLock lock{table.runtime_};
  if (fate == Fate::alive)
    table.unlink(*this);
}

Datum*& DataTable::bucket_of(std::uintptr_t address) {
  return buckets_[address / kBucketWidth % kBuckets];
}

std::shared_ptr<Datum> DataTable::look_up(std::uintptr_t address) {
  for (Datum* datum = bucket_of(address); datum != nullptr; datum = datum->next) {
    if (datum->address != address)
      continue;
    if (std::shared_ptr<Datum> held = datum->weak_from_this().lock())
      return held;
  }
  return nullptr;
}

std::shared_ptr<Datum> DataTable::find(std::uintptr_t address) {
  if (!may_have_any(address, 1))
    return nullptr;
  const Runtime::LeafLock lock{runtime_};
  return look_up(address);
}

std::shared_ptr<Datum> DataTable::hold(std::uintptr_t address) {
  const Runtime::LeafLock lock{runtime_};
  if (std::shared_ptr<Datum> known = look_up(address))
    return known;
  auto datum = std::make_shared<Datum>(*this, address);
  datum->serial = hooks != nullptr ? ++hooks->watches_made : 0;
  datum->next = std::exchange(bucket_of(address), datum.get());
  bits_[address / kGranule % kBits / 64] |= std::uint64_t{1} << address / kGranule % 64;
  return datum;
}

// The addresses that share a bit share a bucket.
void DataTable::unlink(Datum& datum) {
  const std::size_t bit = datum.address / kGranule % kBits;
  bool is_bit_shared = false;
  for (Datum** link = &bucket_of(datum.address); *link != nullptr;) {
    if (*link == &datum) {
      *link = datum.next;
    } else {
      is_bit_shared |= (*link)->address / kGranule % kBits == bit;
      link = &(*link)->next;
    }
  }
  if (!is_bit_shared)
    bits_[bit / 64] &= ~(std::uint64_t{1} << bit % 64);
}

void DataTable::finalized(Datum& datum) {
  const Runtime::LeafLock lock{runtime_};
  if (datum.fate.exchange(Datum::Fate::finalized) == Datum::Fate::alive)
    unlink(datum);
}

void DataTable::mark_freed(std::uintptr_t block, std::size_t size, std::uint64_t as_of) {
  if (!runtime_.is_usable())
    return;
  const ErrnoGuard errno_guard;
  const RawStack here = RawStack::here(runtime_);
  const Runtime::LeafLock lock{runtime_};
  for (std::uintptr_t at = block / kGranule * kGranule; at < block + size; at += kGranule) {
    for (Datum* next = may_have_any(at, 1) ? bucket_of(at) : nullptr; next != nullptr;) {
      Datum& datum = *std::exchange(next, next->next);
      if (datum.address - block >= size || datum.serial > as_of)
        continue;
      unlink(datum);
      datum.freed = std::make_unique<RawStack>(here);
      datum.fate = Datum::Fate::freed;
    }
  }
}

}  // namespace gsig::observe
