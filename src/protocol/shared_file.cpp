#include "protocol/shared_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cinttypes>
#include <cstdio>

namespace gsig {
namespace {

constexpr std::uint64_t kAlignment = 8;
constexpr std::uint64_t kBackingStep = 64 * 1024;  // A multiple of every page size.

constexpr std::uint64_t round_up(std::uint64_t size, std::uint64_t unit) {
  return (size + unit - 1) / unit * unit;
}

void hold_robustly(pthread_mutex_t& mutex) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
  pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&mutex, &attributes);
  pthread_mutexattr_destroy(&attributes);
  pthread_mutex_lock(&mutex);
}

// So that the program's own descriptors get the numbers that they would without the command.
int moved_out_of_the_way(int descriptor) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const auto lowest = static_cast<int>(std::min<rlim_t>(limit.rlim_cur, 1024) * 7 / 8);
  const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, lowest);
  if (moved < 0)
    return descriptor;
  close(descriptor);
  return moved;
}

// False only if the disk is full.
bool populate([[maybe_unused]] std::byte* pages, [[maybe_unused]] std::uint64_t size) {
#ifdef MADV_POPULATE_WRITE
  return madvise(pages, size, MADV_POPULATE_WRITE) == 0 || errno != EFAULT;
#else
  return true;
#endif
}

}  // namespace

std::uint64_t own_pid_namespace() {
  struct stat status {};
  return stat("/proc/self/ns/pid", &status) == 0 ? status.st_ino : 0;
}

std::unique_ptr<SharedFile> SharedFile::create(const std::string& path, std::size_t capacity) {
  const int created =
      ::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (created < 0)
    return nullptr;
  const int descriptor = moved_out_of_the_way(created);
  capacity -= capacity % kBackingStep;
  struct stat status {};
  errno = posix_fallocate(descriptor, 0, kBackingStep);
  if (errno != 0 || ftruncate(descriptor, static_cast<off_t>(capacity)) != 0 ||
      fstat(descriptor, &status) != 0) {
    close(descriptor);
    return nullptr;
  }
  std::unique_ptr<SharedFile> file{new SharedFile{descriptor, status.st_ino, path}};
  if (!file->map_header())
    return nullptr;
  record::Header& header = *new (file->header_) record::Header;
  header.capacity = file->capacity_ = capacity;
  sem_init(&header.doorbell, 1, 0);
  hold_robustly(header.command_alive);
  return file;
}

std::unique_ptr<SharedFile> SharedFile::open(const char* locator) {
  int descriptor = -1;
  std::uintmax_t inode = 0;
  int path_at = 0;
  errno = EINVAL;
  if (std::sscanf(locator, "%d:%ju:%n", &descriptor, &inode, &path_at) != 2 || path_at == 0)
    return nullptr;
  std::unique_ptr<SharedFile> file{
      new SharedFile{descriptor, static_cast<ino_t>(inode), locator + path_at}};
  if (!file->map_header())
    return nullptr;
  errno = EPROTO;
  if (file->header().magic != record::Header::kExpectedMagic)
    return nullptr;
  file->capacity_ = std::min<std::uint64_t>(file->header().capacity, UINT32_MAX);
  return file;
}

std::string SharedFile::locator() const {
  return std::to_string(descriptor_) + ":" + std::to_string(inode_) + ":" + path_;
}

void SharedFile::bequeath_descriptor() const { fcntl(descriptor_, F_SETFD, 0); }

bool SharedFile::map_header() {
  views_[0] = map(kFirstView);
  header_ = reinterpret_cast<record::Header*>(views_[0].load());
  return header_ != nullptr;
}

// The program may have closed the descriptor, and opened something else under its number.
bool SharedFile::is_open_as(int descriptor) const {
  struct stat status {};
  return descriptor >= 0 && fstat(descriptor, &status) == 0 && status.st_ino == inode_ &&
         S_ISREG(status.st_mode);
}

bool SharedFile::is_in_reach() const {
  return (is_open_as(descriptor_) && fcntl(descriptor_, F_GETFD) == 0) ||
         access(path_.c_str(), R_OK | W_OK) == 0;
}

void* SharedFile::map_from(int descriptor, std::size_t size) const {
  return is_open_as(descriptor)
             ? mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
             : MAP_FAILED;
}

std::byte* SharedFile::map(std::size_t size) const {
  void* base = map_from(descriptor_, size);
  if (base == MAP_FAILED) {
    const int reopened = ::open(path_.c_str(), O_RDWR | O_CLOEXEC);
    base = map_from(reopened, size);
    if (reopened >= 0)
      close(reopened);
  }
  // With an old size of 0, this maps the same file again. Emulators such as valgrind cannot.
  if (base == MAP_FAILED && header_ != nullptr)
    base = mremap(header_, 0, size, MREMAP_MAYMOVE);
  if (base == MAP_FAILED)
    return nullptr;
  madvise(base, size, MADV_RANDOM);  // Or each fault would read megabytes of holes.
  return static_cast<std::byte*>(base);
}

std::byte* SharedFile::view_of(std::uint64_t end) const {
  if (end > capacity_)
    return nullptr;
  const std::size_t index = std::bit_width((end - 1) / kFirstView);
  std::byte* known = views_[index];
  if (known != nullptr) [[likely]]
    return known;
  const std::size_t size = std::min<std::uint64_t>(std::uint64_t{kFirstView} << index, capacity_);
  std::byte* mapped = map(size);
  if (mapped == nullptr || views_[index].compare_exchange_strong(known, mapped))
    return mapped;
  munmap(mapped, size);
  return known;
}

std::uint32_t SharedFile::offset_of(const void* object) const {
  std::uint64_t size = kFirstView;
  for (const std::byte* base : views_) {
    const std::uintptr_t offset =
        reinterpret_cast<std::uintptr_t>(object) - reinterpret_cast<std::uintptr_t>(base);
    if (base != nullptr && offset < std::min(size, capacity_))
      return static_cast<std::uint32_t>(offset);
    size *= 2;
  }
  return 0;
}

// The file is sparse, and writing to a hole on a full disk raises SIGBUS. This fails instead.
// Whoever first allocates within a step backs all of it.
bool SharedFile::back_with_storage(std::byte* base, std::uint64_t begin, std::uint64_t end) const {
  const std::uint64_t first = round_up(begin, kBackingStep);
  const std::uint64_t size = round_up(end, kBackingStep) - first;
  if (size == 0)
    return true;
  // Most of a long list may never be written, so its space is reserved without touching it.
  const bool is_reserved =
      size > kBackingStep && is_open_as(descriptor_) &&
      fallocate(descriptor_, 0, static_cast<off_t>(first), static_cast<off_t>(size)) == 0;
  return is_reserved || populate(base + first, size);
}

void* SharedFile::allocate(std::size_t size) const {
  static_assert(sizeof(record::Header) % kAlignment == 0);
  if (size == 0 || header().is_full)
    return nullptr;
  const std::uint64_t rounded = round_up(size, kAlignment);
  const std::uint64_t begin = header().used.fetch_add(rounded);
  std::byte* base = view_of(begin + rounded);
  if (base != nullptr && back_with_storage(base, begin, begin + rounded))
    return base + begin;
  header().is_full = true;
  return nullptr;
}

void SharedFile::link(record::Entry& entry) const {
  const record::Ref<record::Entry> own = ref(&entry);
  entry.older = header().newest;
  while (own && !header().newest.compare_exchange_weak(entry.older, own)) {
  }
}

std::vector<record::Entry*> SharedFile::entries_after(
    record::Ref<record::Entry>& newest_seen) const {
  const record::Ref<record::Entry> newest = header().newest;
  std::vector<record::Entry*> entries;
  // Damage may have made a loop, which meets an entry from half as far along in the end.
  for (record::Ref<record::Entry> next = newest; next != newest_seen;) {
    record::Entry* entry = at(next);
    if (entry == nullptr || (!entries.empty() && entry == entries[entries.size() / 2]))
      break;
    entries.push_back(entry);
    next = entry->older;
  }
  newest_seen = newest;
  std::reverse(entries.begin(), entries.end());
  return entries;
}

bool SharedFile::is_command_alive() const {
  const int outcome = pthread_mutex_trylock(&header().command_alive);
  if (outcome == 0 || outcome == EOWNERDEAD)
    pthread_mutex_unlock(&header().command_alive);
  return outcome == EBUSY;
}

}  // namespace gsig
