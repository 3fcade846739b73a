#include "tool/analyses/authorship.hpp"

#include <algorithm>
#include <array>

namespace gsig::tool {
namespace authorship {
namespace {

constexpr std::array kGlib{"libglib-2.0.", "libgobject-2.0.", "libgio-2.0."};
// These only pass on what their caller asks, as GLib does.
constexpr std::array kRuntimes{"libffi.",   "libgsignal.", "libstdc++.", "libc++.",
                               "libc.so",   "ld-linux",    "libglibmm-", "libgiomm-",
                               "libgtkmm-", "libgdkmm-",   "libsigc-",   "libstd-"};
// For Rust without lines, or with its crates in the program's tree.
constexpr std::array kRuntimeCrates{
    "glib::", "gio::",        "gtk::",       "gtk4::",      "gdk::",
    "gdk4::", "libadwaita::", "gstreamer::", "core::ops::", "std::"};
constexpr std::array kInterpreters{"python",  "libpython", "_gi.",    "gjs",
                                   "libgjs.", "libcjs.",   "libmozjs"};
// These are toolkits in whatever prefix they are installed.
constexpr std::array kToolkits{
    "libgtk-",    "libgdk-",         "libgdk_pixbuf-",   "libadwaita-",   "libhandy-",
    "libpango",   "libatk-",         "libatspi.",        "libgstreamer-", "libgstbase-",
    "libgstapp-", "libgstvideo-",    "libgstaudio-",     "libsoup-",      "libvte-",
    "libwebkit",  "libgirepository", "libgtksourceview-"};
constexpr std::array kToolkitPlugins{"/gio/modules/", "/gvfs/",           "/gtk-2.0/",
                                     "/gtk-3.0/",     "/gtk-4.0/",        "/gstreamer-1.0/",
                                     "/python3",      "/gdk-pixbuf-2.0/", "/libpeas-"};
constexpr std::array kSystemDirectories{"/usr/lib/", "/usr/lib64/", "/lib/",
                                        "/lib64/",   "/nix/store/", "/gnu/store/"};

bool starts_with_any(std::string_view text, const auto& parts) {
  return std::any_of(parts.begin(), parts.end(), [&](auto part) { return text.starts_with(part); });
}

bool contains_any(std::string_view text, const auto& parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [&](auto part) { return text.find(part) != text.npos; });
}

bool matches_any(const Texts& globs, const std::string& path) {
  return std::any_of(globs.begin(), globs.end(),
                     [&](const std::string& glob) { return matches_path(glob, path); });
}

bool is_executable(const std::string& path) { return base_name(path).find(".so") == path.npos; }

bool is_installed(const std::string& path) {
  return contains_any(path, std::array{"/lib/", "/lib64/"});
}

// Whether it lies in a directory of its own, below those that the loader searches.
bool is_private(const std::string& path) {
  const std::string directory = base_name(path.substr(0, path.rfind('/')));
  return directory != "lib" && directory != "lib64" && directory.find("-linux-") == path.npos;
}

// "gimp" for gimp-2.10.
std::string without_version(const std::string& name) {
  return name.substr(0, name.find_last_not_of("0123456789.-_") + 1);
}

// As gedit/libgedit-44.so, gedit/plugins/libspell.so and libgedit-core.so are, for gedit.
bool is_named_after(const std::string& path, const std::string& program) {
  const std::string file = base_name(path);
  const std::string prefix = "lib" + program;
  return (file.starts_with(prefix) &&
          std::isalpha(static_cast<unsigned char>(file[prefix.size()])) == 0) ||
         path.find("/" + program + "/", path.find("/lib") + 1) != path.npos;
}

// The private library that main() calls, or any that it ends in with a tail call. The stack
// need not have names: it ends with the program's _start, the C library and then main().
const Library* entered_library(const Stack& stack) {
  auto entry = stack.entries.rbegin();
  const auto take = [&](auto is_wanted) {
    const bool is_taken = entry != stack.entries.rend() && entry->code.library != nullptr &&
                          is_wanted(entry->code.library->path);
    entry += is_taken ? 1 : 0;
    return is_taken;
  };
  const auto is_libc = [](const std::string& path) {
    return base_name(path).starts_with("libc.so");
  };
  if (!take(is_executable) || !take(is_libc))
    return nullptr;
  while (take(is_libc)) {
  }
  const bool has_main = take(is_executable);
  return take([&](const std::string& path) { return !has_main || is_private(path); })
             ? std::prev(entry)->code.library
             : nullptr;
}

}  // namespace
}  // namespace authorship

Author Authorship::author_of_library(const std::string& path) const {
  using namespace authorship;
  const std::string name = base_name(path);
  if (matches_any(own_, path))
    return Author::program;
  if (name.empty() || starts_with_any(name, kGlib) || starts_with_any(name, kRuntimes))
    return Author::glib;
  if (matches_any(toolkit_, path) || starts_with_any(name, kInterpreters) ||
      (is_installed(path) && starts_with_any(name, kToolkits)))
    return Author::system;
  if (is_executable(path) || !starts_with_any(path, kSystemDirectories))
    return Author::program;
  const bool is_own =
      (entered_libraries_.contains(path) && !contains_any(path, kToolkitPlugins)) ||
      std::any_of(program_names_.begin(), program_names_.end(),
                  [&](const std::string& program) { return is_named_after(path, program); });
  return is_own ? Author::program : Author::system;
}

Author Authorship::author_of(const Frame& frame) const {
  using namespace authorship;
  if (matches_any(own_, frame.file))
    return Author::program;
  if (matches_any(toolkit_, frame.file))
    return Author::system;
  if (!frame.language.empty())
    return Author::program;
  if (frame.function == "_start" || is_runtime_source(frame.file) ||
      (starts_with_any(frame.function, kRuntimeCrates) &&
       (frame.file.empty() || frame.file.ends_with(".rs"))))
    return Author::glib;
  const Author author = author_of_library(frame.library());
  return author == Author::program && frame.file.starts_with("/usr/include/") ? Author::system
                                                                              : author;
}

bool Authorship::learn(const Recording& recording) {
  using namespace authorship;
  const std::size_t known = program_names_.size() + entered_libraries_.size();
  for (; libraries_seen_ < recording.libraries.size(); ++libraries_seen_) {
    const std::string& path = recording.libraries[libraries_seen_].path;
    const std::string name = without_version(base_name(path));
    if (is_executable(path) && !name.empty() && !starts_with_any(name, kInterpreters))
      program_names_.insert(name);
  }
  for (; stacks_seen_ < recording.stacks.size(); ++stacks_seen_) {
    if (const Library* library = entered_library(recording.stacks[stacks_seen_]))
      entered_libraries_.insert(library->path);
  }
  return program_names_.size() + entered_libraries_.size() != known;
}

void Authorship::update(Recording& recording) {
  for (judged_ = learn(recording) ? 0 : judged_; judged_ < recording.frames.size(); ++judged_) {
    recording.frames[judged_].author = author_of(recording.frames[judged_]);
  }
}

bool acts_for_the_program(const Frame& frame) {
  return frame.author == Author::program ||
         authorship::starts_with_any(base_name(frame.library()), authorship::kInterpreters);
}

bool is_in_glib(const Frame& frame) {
  return authorship::starts_with_any(base_name(frame.library()), authorship::kGlib);
}

}  // namespace gsig::tool
