#include "host/library.hpp"

#include <algorithm>
#include <string_view>

namespace gsig::host {
namespace {

constexpr bool precedes(std::string_view left, std::string_view right) { return left < right; }
static_assert(std::is_sorted(kFunctionNames.begin(), kFunctionNames.end(), precedes));

// GSignalGroup is built on the public functions, so it stays with the host.
bool is_signal_function(const char* name) {
  return (g_str_has_prefix(name, "g_signal_") && !g_str_has_prefix(name, "g_signal_group_")) ||
         g_str_equal(name, "g_clear_signal_handler");
}

}  // namespace

std::optional<Library> Library::find(const char* soname) {
  const std::optional<Image> image = Image::find(soname);
  if (!image)
    return std::nullopt;

  Library library{*image};
  image->for_each_function([&library](const char* name, std::span<std::byte> code) {
    if (!is_signal_function(name))
      return;
    const auto* known =
        std::lower_bound(kFunctionNames.begin(), kFunctionNames.end(), name, precedes);
    if (known == kFunctionNames.end() || precedes(name, *known)) {
      library.unknown_function = name;
      return;
    }
    const auto index = static_cast<std::size_t>(known - kFunctionNames.begin());
    library.functions.addresses[index] = code.data();
    library.sizes[index] = code.size();
  });
  return library;
}

}  // namespace gsig::host
