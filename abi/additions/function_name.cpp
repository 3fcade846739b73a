#include "abi/additions/function_name.hpp"

#include <dlfcn.h>
#include <link.h>

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>

namespace gsig {
namespace {

struct CodeAddress {
  const char* path;
  const char* name;  // Of the file, as users know it.
  std::uintptr_t offset;
};

std::optional<CodeAddress> locate_code(GCallback function) {
  Dl_info info;
  link_map* module = nullptr;
  if (dladdr1(reinterpret_cast<void*>(function), &info, reinterpret_cast<void**>(&module),
              RTLD_DL_LINKMAP) == 0)
    return std::nullopt;
  return CodeAddress{module->l_name[0] != '\0' ? module->l_name : "/proc/self/exe", info.dli_fname,
                     reinterpret_cast<std::uintptr_t>(function) - module->l_addr};
}

// Empty if the file does not hold all of it.
template <typename T>
std::span<const T> array_in(std::string_view file, std::size_t offset, std::size_t count) {
  if (offset > file.size() || offset % alignof(T) != 0 ||
      count > (file.size() - offset) / sizeof(T))
    return {};
  return {reinterpret_cast<const T*>(file.data() + offset), count};
}

gchar* symbol_at(std::string_view file, std::uintptr_t offset) {
  const auto header = array_in<ElfW(Ehdr)>(file, 0, 1);
  if (header.empty())
    return nullptr;
  const auto sections = array_in<ElfW(Shdr)>(file, header[0].e_shoff, header[0].e_shnum);
  for (const auto& table : sections) {
    if ((table.sh_type != SHT_SYMTAB && table.sh_type != SHT_DYNSYM) ||
        table.sh_link >= sections.size())
      continue;
    const auto& strings = sections[table.sh_link];
    const auto names = array_in<char>(file, strings.sh_offset, strings.sh_size);
    for (const auto& symbol :
         array_in<ElfW(Sym)>(file, table.sh_offset, table.sh_size / sizeof(ElfW(Sym)))) {
      if (symbol.st_value == offset && ELF64_ST_TYPE(symbol.st_info) == STT_FUNC &&
          symbol.st_name < names.size())
        return g_strndup(&names[symbol.st_name],
                         strnlen(&names[symbol.st_name], names.size() - symbol.st_name));
    }
  }
  return nullptr;
}

// A C++ program has the demangler loaded, and no other needs it.
gchar* demangled(const char* symbol) {
  using Demangle = char* (*)(const char*, char*, std::size_t*, int*);
  const auto demangle = g_str_has_prefix(symbol, "_Z")
                            ? reinterpret_cast<Demangle>(dlsym(RTLD_DEFAULT, "__cxa_demangle"))
                            : nullptr;
  char* name = demangle != nullptr ? demangle(symbol, nullptr, nullptr, nullptr) : nullptr;
  return name != nullptr ? name : g_strdup(symbol);
}

// The callback of a typed connection is a member of "gsig::…Slot<CALLABLE>".
gchar* without_thunk(const char* name) {
  constexpr const char* kSlot = "Slot<";
  const char* space = std::strstr(name, "gsig::");
  const char* slot = space != nullptr ? std::strstr(space, kSlot) : nullptr;
  const char* end = slot != nullptr ? std::strstr(slot, ">::call") : nullptr;
  if (end == nullptr)
    return g_strdup(name);
  const char* callable = slot + std::strlen(kSlot);
  return g_strchomp(g_strndup(callable, end - callable));
}

}  // namespace

gchar* module_name(GCallback function) {
  const auto code = locate_code(function);
  return code ? g_path_get_basename(code->name) : g_strdup("generated code");
}

gchar* function_name(GCallback function) {
  const auto code = locate_code(function);
  if (!code)
    return g_strdup_printf("%p", reinterpret_cast<void*>(function));

  g_autoptr(GMappedFile) file = g_mapped_file_new(code->path, FALSE, nullptr);
  g_autofree gchar* symbol =
      file != nullptr
          ? symbol_at({g_mapped_file_get_contents(file), g_mapped_file_get_length(file)},
                      code->offset)
          : nullptr;
  if (symbol == nullptr) {
    g_autofree gchar* module = g_path_get_basename(code->name);
    return g_strdup_printf("%s+%#" G_GINTPTR_MODIFIER "x", module, code->offset);
  }
  g_autofree gchar* name = demangled(symbol);
  return without_thunk(name);
}

}  // namespace gsig
