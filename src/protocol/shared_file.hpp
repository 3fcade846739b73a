// The file that all observed processes and the gsignal command map and share.
//
// It needs no descriptor once it is mapped, and what is written is at once the command's, so it
// survives a crash, SIGKILL, fork, exec, and a program that closes its descriptors.
//
// Invariants:
//  - Space is never freed. Writers store each distinct thing once, and count repeats in place.
//  - An entry is published whole, by one atomic step, so a killed writer leaves no half entry.
//  - Reading changes nothing, so there may be any number of readers.
//  - Every read is checked against the bounds, since a faulty program may have written anywhere.
//  - A process maps little more than is in use, since mlockall() pins all that is mapped. It then
//    maps the file again at twice the size and keeps the old view, so a pointer stays valid.
//  - Writing takes no lock and does not allocate, so it is safe between vfork() and exec.
#pragma once

#include <sys/types.h>

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/header.hpp"

namespace gsig {

// Its value is a locator, which leads the processes that the command starts to the file.
inline constexpr const char* kSharedFileVariable = "GSIGNAL_SHARED_FILE";

// Tells whether process ids mean the same in two processes. 0 if it is unknown.
[[nodiscard]] std::uint64_t own_pid_namespace();

class SharedFile {
 public:
  // Both give null and set errno when they fail. The mappings last as long as the process.
  [[nodiscard]] static std::unique_ptr<SharedFile> create(const std::string& path,
                                                          std::size_t capacity);
  [[nodiscard]] static std::unique_ptr<SharedFile> open(const char* locator);

  // A process may have lost the descriptor or the path, so this names both. It is for the creator.
  [[nodiscard]] std::string locator() const;
  // Leaves the descriptor open in the program that the calling process is about to become.
  void bequeath_descriptor() const;
  // Whether such a program could open the file.
  [[nodiscard]] bool is_in_reach() const;

  [[nodiscard]] record::Header& header() const { return *header_; }

  // Null when the file is full.
  template <typename T>
  [[nodiscard]] T* try_make() const {
    void* space = allocate(sizeof(T));
    return space != nullptr ? new (space) T : nullptr;
  }

  // When the file is full, this gives a private object, to which ref() refers as nothing.
  template <typename T>
  [[nodiscard]] T& make() const {
    T* shared = try_make<T>();
    return *(shared != nullptr ? shared : new T);
  }

  // Zero-filled, and empty when the file is full.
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
    T* shared = try_make<T>();
    return shared != nullptr ? ref(&(*shared = value)) : record::Ref<T>{};
  }

  template <typename T>
  [[nodiscard]] record::Ref<T> ref(const T* object) const {
    return {offset_of(object)};
  }

  template <typename T>
  [[nodiscard]] std::span<T> at(record::List<T> list) const {
    const std::uint64_t offset = list.first.offset;
    std::byte* base = offset != 0 && offset % alignof(T) == 0
                          ? view_of(offset + std::uint64_t{list.size} * sizeof(T))
                          : nullptr;
    return base != nullptr ? std::span{reinterpret_cast<T*>(base + offset), list.size}
                           : std::span<T>{};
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
    return entry.tag == T::kTag ? at(record::Ref<T>{offset_of(&entry)}) : nullptr;
  }

  template <typename T>
  void publish(T& entry, record::Ref<record::Process> process = {}) const {
    entry.tag = T::kTag;
    entry.process = process;
    link(entry);
  }
  // What was published after `newest_seen`, oldest first. Moves that on.
  [[nodiscard]] std::vector<record::Entry*> entries_after(
      record::Ref<record::Entry>& newest_seen) const;

  void ring() const { sem_post(&header().doorbell); }
  [[nodiscard]] bool is_command_alive() const;

 private:
  static constexpr std::size_t kFirstView = 256 << 10;

  SharedFile(int descriptor, ino_t inode, std::string path)
      : descriptor_{descriptor}, inode_{inode}, path_{std::move(path)} {}

  [[nodiscard]] bool map_header();
  [[nodiscard]] bool is_open_as(int descriptor) const;
  [[nodiscard]] void* map_from(int descriptor, std::size_t size) const;
  [[nodiscard]] std::byte* map(std::size_t size) const;
  // The start of a view that reaches `end`, or null.
  [[nodiscard]] std::byte* view_of(std::uint64_t end) const;
  [[nodiscard]] std::uint32_t offset_of(const void* object) const;
  [[nodiscard]] bool back_with_storage(std::byte* base, std::uint64_t begin,
                                       std::uint64_t end) const;
  [[nodiscard]] void* allocate(std::size_t size) const;
  void link(record::Entry& entry) const;

  int descriptor_;
  ino_t inode_;
  std::string path_;
  record::Header* header_ = nullptr;
  std::uint64_t capacity_ = 0;
  mutable std::array<std::atomic<std::byte*>, 15> views_{};  // Each twice as long as the last.
};

}  // namespace gsig
