#include "host/image.hpp"

#include <sys/auxv.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace gsig::host {
namespace {

// A GNU hash table does not state how many symbols there are. They end where its last chain does.
std::size_t count_symbols(const std::uint32_t* gnu_hash) {
  const std::uint32_t first_hashed = gnu_hash[1];
  const std::size_t filter_words = gnu_hash[2] * (sizeof(ElfW(Addr)) / sizeof(std::uint32_t));
  const std::span buckets{gnu_hash + 4 + filter_words, gnu_hash[0]};
  const std::uint32_t* chains = buckets.data() + buckets.size();

  std::uint32_t last = *std::max_element(buckets.begin(), buckets.end());
  if (last < first_hashed)
    return first_hashed;
  while ((chains[last - first_hashed] & 1U) == 0)
    ++last;
  return last + 1;
}

#ifdef __aarch64__
// Whether a GNU property note says that every indirect branch target has a landing pad.
bool promises_landing_pads(std::span<const std::uint32_t> note) {
  // After a header of four words, each property is a type, a size, and data padded to 8 bytes.
  for (std::size_t i = 4; i + 2 < note.size(); i += 2 + (note[i + 1] + 7) / 8 * 2) {
    if (note[i] == GNU_PROPERTY_AARCH64_FEATURE_1_AND)
      return (note[i + 2] & GNU_PROPERTY_AARCH64_FEATURE_1_BTI) != 0;
  }
  return false;
}
#endif

}  // namespace

Image::Image(const dl_phdr_info& info, unsigned position)
    : path_{info.dlpi_name},
      base_{info.dlpi_addr},
      segments_{info.dlpi_phdr, info.dlpi_phnum},
      position_{position} {}

std::optional<Image> Image::find(const char* soname) {
  struct Search {
    const char* soname;
    unsigned position;
    std::optional<Image> found;
  } search{soname, 0, std::nullopt};

  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, void* data) {
        Search& state = *static_cast<Search*>(data);
        const Image image{*info, state.position++};
        if (!image.has_soname(state.soname))
          return 0;
        state.found = image;
        return 1;
      },
      &search);
  return search.found;
}

bool Image::contains(const void* address) const {
  const Address offset = reinterpret_cast<Address>(address) - base_;
  return std::any_of(segments_.begin(), segments_.end(), [offset](const Segment& segment) {
    return segment.p_type == PT_LOAD && offset - segment.p_vaddr < segment.p_memsz;
  });
}

int Image::code_protection() const {
#ifdef __aarch64__
  const Segment* note = segment(PT_GNU_PROPERTY);
  if (note != nullptr && (getauxval(AT_HWCAP2) & HWCAP2_BTI) != 0 &&
      promises_landing_pads({at<std::uint32_t>(note->p_vaddr), note->p_memsz / 4}))
    return PROT_READ | PROT_EXEC | PROT_BTI;
#endif
  return PROT_READ | PROT_EXEC;
}

off_t Image::file_offset(const std::byte* page) const {
  const Address offset = reinterpret_cast<Address>(page) - base_;
  // The page may begin before its segment does.
  const auto code = std::find_if(segments_.begin(), segments_.end(), [offset](const Segment& each) {
    return each.p_type == PT_LOAD && (each.p_flags & PF_X) != 0 &&
           offset < each.p_vaddr + each.p_memsz;
  });
  return code == segments_.end() ? -1 : static_cast<off_t>(offset - code->p_vaddr + code->p_offset);
}

const Image::Segment* Image::segment(ElfW(Word) type) const {
  const auto found = std::find_if(segments_.begin(), segments_.end(),
                                  [type](const Segment& each) { return each.p_type == type; });
  return found == segments_.end() ? nullptr : &*found;
}

std::optional<Image::Address> Image::dynamic_value(ElfW(Sword) tag) const {
  const Segment* dynamic = segment(PT_DYNAMIC);
  if (dynamic == nullptr)
    return std::nullopt;
  for (const auto* entry = at<ElfW(Dyn)>(dynamic->p_vaddr); entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == tag)
      return entry->d_un.d_ptr;
  }
  return std::nullopt;
}

template <typename T>
const T* Image::dynamic_table(ElfW(Sword) tag) const {
  const std::optional<Address> value = dynamic_value(tag);
  if (!value)
    return nullptr;
  // The loader turns the offset into an address, unless the dynamic section is read-only.
  const T* relocated = at<T>(*value - base_);
  return contains(relocated) ? relocated : at<T>(*value);
}

const char* Image::strings() const { return dynamic_table<char>(DT_STRTAB); }

std::span<const Image::Symbol> Image::symbols() const {
  const auto* first = dynamic_table<Symbol>(DT_SYMTAB);
  if (const auto* gnu_hash = dynamic_table<std::uint32_t>(DT_GNU_HASH))
    return {first, count_symbols(gnu_hash)};
  if (const auto* hash = dynamic_table<Elf_Symndx>(DT_HASH))
    return {first, static_cast<std::size_t>(hash[1])};
  return {};
}

bool Image::has_soname(const char* soname) const {
  const std::optional<Address> offset = dynamic_value(DT_SONAME);
  return offset && std::strcmp(strings() + *offset, soname) == 0;
}

}  // namespace gsig::host
