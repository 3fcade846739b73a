// The file that all observed processes and the gsignal command map and share.
//
// It needs no descriptor once it is mapped, and what is written is at once the command's, so it
// survives a crash, SIGKILL, fork, exec, and a program that closes its descriptors.
//
// Invariants:
//  - Space is never reused. Writers store each distinct thing once, and count repeats in place.
//  - An entry is published whole, by one atomic step, so a killed writer leaves no half entry.
//  - Every read is checked against the bounds, since a faulty program may have written anywhere.
#pragma once

#include <cstddef>
#include <ctime>
#include <new>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "observe/records.hpp"

namespace gsig {

// Names the ledger to the processes that the command starts.
inline constexpr const char* kLedgerVariable = "GSIGNAL_LEDGER";

class Ledger {
 public:
  // Both set errno when they fail. The mapping lasts as long as the process.
  [[nodiscard]] static std::optional<Ledger> create(const char* path, std::size_t size);
  [[nodiscard]] static std::optional<Ledger> open(const char* path);

  [[nodiscard]] record::Header& header() const { return *reinterpret_cast<record::Header*>(base_); }

  // When the ledger is full, this gives a private object, to which ref() refers as nothing.
  template <typename T>
  [[nodiscard]] T& make() const {
    void* space = allocate(sizeof(T));
    return *(space != nullptr ? new (space) T : new T);
  }

  // Zero-filled, and empty when the ledger is full.
  template <typename T>
  [[nodiscard]] record::List<T> make_list(std::size_t size) const {
    const record::Ref<T> first = ref(static_cast<const T*>(allocate(size * sizeof(T))));
    return {first, first ? static_cast<std::uint32_t>(size) : 0};
  }

  template <typename Items, typename T = typename Items::value_type>
  [[nodiscard]] record::List<T> add_list(const Items& items) const {
    const record::List<T> list = make_list<T>(items.size());
    auto source = items.begin();
    for (T& item : at(list)) {
      item = *source++;
    }
    return list;
  }

  [[nodiscard]] record::Text add_text(std::string_view text) const { return add_list(text); }

  template <typename T>
  [[nodiscard]] record::Ref<T> add(const T& value) const {
    return ref(&(make<T>() = value));
  }

  template <typename T>
  [[nodiscard]] record::Ref<T> ref(const T* object) const {
    const auto offset =
        reinterpret_cast<std::uintptr_t>(object) - reinterpret_cast<std::uintptr_t>(base_);
    return {offset < size_ ? static_cast<std::uint32_t>(offset) : 0};
  }

  template <typename T>
  [[nodiscard]] std::span<T> at(record::List<T> list) const {
    const std::uint64_t offset = list.first.offset;
    if (offset == 0 || offset % alignof(T) != 0 ||
        offset + std::uint64_t{list.size} * sizeof(T) > size_)
      return {};
    return {reinterpret_cast<T*>(base_ + offset), list.size};
  }

  // Null if `object` refers to nothing.
  template <typename T>
  [[nodiscard]] T* at(record::Ref<T> object) const {
    return at(record::List<T>{object, 1}).data();
  }

  [[nodiscard]] std::string_view text(record::Text text) const {
    const std::span<const char> characters = at(text);
    return {characters.data(), characters.size()};
  }

  // Null if the entry is of another type.
  template <typename T>
  [[nodiscard]] T* entry_as(const record::Entry& entry) const {
    return entry.tag == T::kOwnTag ? at(record::Ref<T>{ref(&entry).offset}) : nullptr;
  }

  void publish(record::Entry& entry) const;
  // What was published since the last call, oldest first.
  [[nodiscard]] std::vector<record::Entry*> take_entries() const;

  void ring() const { sem_post(&header().doorbell); }
  [[nodiscard]] bool has_reader() const;

 private:
  Ledger(std::byte* base, std::size_t size) : base_{base}, size_{size} {}

  [[nodiscard]] static std::optional<Ledger> map_and_close(int descriptor);
  [[nodiscard]] void* allocate(std::size_t size) const;
  [[nodiscard]] bool back_with_pages(std::uint64_t begin, std::uint64_t end) const;

  std::byte* base_;
  std::size_t size_;
};

// The clock of every time in the ledger.
[[nodiscard]] inline record::Nanoseconds now() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return static_cast<record::Nanoseconds>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

// False if `deadline` or a signal came first.
bool wait_until(sem_t& semaphore, record::Nanoseconds deadline);

}  // namespace gsig
