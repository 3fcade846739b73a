#include "observe/ledger.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace gsig {
namespace {

constexpr std::uint64_t kAlignment = 8;
constexpr std::uint64_t kBackingStep = 64 * 1024;  // A multiple of every page size.

void hold_robustly(pthread_mutex_t& mutex) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
  pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&mutex, &attributes);
  pthread_mutexattr_destroy(&attributes);
  pthread_mutex_lock(&mutex);
}

}  // namespace

std::optional<Ledger> Ledger::map_and_close(int descriptor) {
  struct stat status {};
  void* base = MAP_FAILED;
  if (fstat(descriptor, &status) == 0)
    base = mmap(nullptr, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  close(descriptor);
  if (base == MAP_FAILED)
    return std::nullopt;
  madvise(base, status.st_size, MADV_RANDOM);  // Or each fault would read megabytes of holes.
  return Ledger{static_cast<std::byte*>(base), static_cast<std::size_t>(status.st_size)};
}

std::optional<Ledger> Ledger::create(const char* path, std::size_t size) {
  const int descriptor = ::open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor < 0)
    return std::nullopt;
  errno = posix_fallocate(descriptor, 0, kBackingStep);
  if (errno != 0 || ftruncate(descriptor, static_cast<off_t>(size - size % kBackingStep)) != 0) {
    close(descriptor);
    return std::nullopt;
  }
  const std::optional<Ledger> ledger = map_and_close(descriptor);
  if (ledger) {
    auto& header = *new (ledger->base_) record::Header;
    sem_init(&header.doorbell, 1, 0);
    hold_robustly(header.reader_alive);
  }
  return ledger;
}

std::optional<Ledger> Ledger::open(const char* path) {
  const int descriptor = ::open(path, O_RDWR | O_CLOEXEC);
  if (descriptor < 0)
    return std::nullopt;
  const std::optional<Ledger> ledger = map_and_close(descriptor);
  if (ledger && ledger->header().magic != record::Header::kExpectedMagic) {
    errno = EPROTO;
    return std::nullopt;
  }
  return ledger;
}

// The file is sparse, and writing to a hole on a full disk raises SIGBUS. This fails instead.
// Whoever first allocates within a step backs all of it.
bool Ledger::back_with_pages([[maybe_unused]] std::uint64_t begin,
                             [[maybe_unused]] std::uint64_t end) const {
#ifdef MADV_POPULATE_WRITE
  const std::uint64_t first = (begin + kBackingStep - 1) / kBackingStep * kBackingStep;
  const std::uint64_t last = (end + kBackingStep - 1) / kBackingStep * kBackingStep;
  return first == last || madvise(base_ + first, last - first, MADV_POPULATE_WRITE) == 0 ||
         errno != EFAULT;
#else
  return true;
#endif
}

void* Ledger::allocate(std::size_t size) const {
  static_assert(sizeof(record::Header) % kAlignment == 0);
  if (size == 0 || header().is_full)
    return nullptr;
  const std::uint64_t rounded = (size + kAlignment - 1) / kAlignment * kAlignment;
  const std::uint64_t begin = header().used.fetch_add(rounded);
  if (begin + rounded <= size_ && back_with_pages(begin, begin + rounded))
    return base_ + begin;
  header().is_full = true;
  return nullptr;
}

void Ledger::publish(record::Entry& entry) const {
  const record::Ref<record::Entry> own = ref(&entry);
  entry.older = header().newest;
  while (own && !header().newest.compare_exchange_weak(entry.older, own)) {
  }
}

std::vector<record::Entry*> Ledger::take_entries() const {
  std::vector<record::Entry*> entries;
  for (record::Entry* entry = at(header().newest.exchange({})); entry != nullptr;) {
    entries.push_back(entry);
    entry = at(std::exchange(entry->older, {}));  // Cut, so that damage cannot make a loop.
  }
  std::reverse(entries.begin(), entries.end());
  return entries;
}

bool Ledger::has_reader() const {
  const int outcome = pthread_mutex_trylock(&header().reader_alive);
  if (outcome == 0 || outcome == EOWNERDEAD)
    pthread_mutex_unlock(&header().reader_alive);
  return outcome == EBUSY;
}

bool wait_until(sem_t& semaphore, record::Nanoseconds deadline) {
  const timespec time{static_cast<time_t>(deadline / 1'000'000'000),
                      static_cast<long>(deadline % 1'000'000'000)};
  return sem_clockwait(&semaphore, CLOCK_MONOTONIC, &time) == 0;
}

}  // namespace gsig
