#include "tool/analyses/authorship.hpp"

#include <algorithm>
#include <array>

#include "tool/base/text.hpp"

namespace gsig::tool {
namespace {

constexpr std::array kGlibLibraries{"libglib-2.0.", "libgobject-2.0.", "libgio-2.0.", "libffi.",
                                    "libgsignal.",  "libstdc++.",      "libc.so",     "ld-linux"};
constexpr std::array kInterpreters{"python", "libpython", "_gi.", "gjs", "libgjs.", "libmozjs"};
constexpr std::array kSystemDirectories{"/usr/lib/", "/usr/lib64/", "/lib/", "/lib64/"};
constexpr std::array kGlibHeaders{"/include/glib-2.0/", "/include/gsignal/", "/include/c++/"};

template <typename Parts>
bool starts_with_any(std::string_view text, const Parts& parts) {
  return std::any_of(parts.begin(), parts.end(), [&](auto part) { return text.starts_with(part); });
}

Author author_of(const Frame& frame) {
  if (!frame.language.empty())
    return Author::program;
  const std::string library = base_name(frame.library());
  const auto is_in = [&](const char* part) { return frame.file.find(part) != std::string::npos; };
  if (library.empty() || frame.function == "_start" || starts_with_any(library, kGlibLibraries) ||
      std::any_of(kGlibHeaders.begin(), kGlibHeaders.end(), is_in))
    return Author::glib;
  const bool is_system =
      starts_with_any(library, kInterpreters) || frame.file.starts_with("/usr/include/") ||
      (starts_with_any(frame.library(), kSystemDirectories) && library.find(".so") != library.npos);
  return is_system ? Author::system : Author::program;
}

}  // namespace

void Authorship::update(Recording& recording) {
  for (; judged_ < recording.frames.size(); ++judged_) {
    recording.frames[judged_].author = author_of(recording.frames[judged_]);
  }
}

}  // namespace gsig::tool
