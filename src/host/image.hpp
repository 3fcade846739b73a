// Reads a loaded shared object from memory: its segments and the functions that it exports.
//
// Invariant: nothing here takes the lock that dlopen() holds while it runs constructors.
#pragma once

#include <link.h>
#include <sys/types.h>

#include <cstddef>
#include <optional>
#include <span>

namespace gsig::host {

class Image {
 public:
  // The earliest loaded object with this soname.
  [[nodiscard]] static std::optional<Image> find(const char* soname);

  [[nodiscard]] const char* path() const { return path_; }
  [[nodiscard]] bool contains(const void* address) const;
  [[nodiscard]] bool loaded_before(const Image& other) const { return position_ < other.position_; }
  // The mprotect() flags that the loader gave to the code.
  [[nodiscard]] int code_protection() const;
  // Where the file has the page of code that starts at `page`.
  [[nodiscard]] off_t file_offset(const std::byte* page) const;

  // Calls visit(unsigned& word) for each word of the variables that start out as zero.
  template <typename Visit>
  void for_each_zeroed_word(Visit visit) const {
    for (const Segment& each : segments_) {
      const Address begin = (each.p_vaddr + each.p_filesz) / sizeof(unsigned) * sizeof(unsigned);
      const Address end = each.p_vaddr + each.p_memsz;
      if (each.p_type == PT_LOAD && (each.p_flags & PF_W) != 0)
        for (unsigned& word : std::span{at<unsigned>(begin), (end - begin) / sizeof(unsigned)})
          visit(word);
    }
  }

  // Calls visit(const char* name, std::span<std::byte> code).
  template <typename Visit>
  void for_each_function(Visit visit) const {
    for (const Symbol& symbol : symbols()) {
      if (symbol.st_shndx != SHN_UNDEF && ELF64_ST_TYPE(symbol.st_info) == STT_FUNC)
        visit(strings() + symbol.st_name,
              std::span{at<std::byte>(symbol.st_value), symbol.st_size});
    }
  }

 private:
  using Address = ElfW(Addr);
  using Segment = ElfW(Phdr);
  using Symbol = ElfW(Sym);

  Image(const dl_phdr_info& info, unsigned position);

  template <typename T>
  [[nodiscard]] T* at(Address offset) const {
    return reinterpret_cast<T*>(base_ + offset);  // NOLINT(performance-no-int-to-ptr)
  }

  [[nodiscard]] const Segment* segment(ElfW(Word) type) const;
  [[nodiscard]] std::optional<Address> dynamic_value(ElfW(Sword) tag) const;
  template <typename T>
  [[nodiscard]] const T* dynamic_table(ElfW(Sword) tag) const;
  [[nodiscard]] const char* strings() const;
  [[nodiscard]] std::span<const Symbol> symbols() const;
  [[nodiscard]] bool has_soname(const char* soname) const;

  const char* path_;
  Address base_;
  std::span<const Segment> segments_;
  unsigned position_;
};

}  // namespace gsig::host
