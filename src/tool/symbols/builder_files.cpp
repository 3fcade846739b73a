#include "tool/symbols/builder_files.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "tool/symbols/source_text.hpp"

namespace gsig::tool {
namespace builder_files {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRole = "declared";
constexpr std::size_t kMostPlaces = 3;
constexpr int kDeepestDirectory = 2;
constexpr int kMostEntries = 5000;  // A source may lie in a home directory.

bool is_builders(const Frame* frame) {
  return frame->function.starts_with("gtk_builder_") ||
         frame->function == "gtk_widget_init_template";
}

void add_ui_files(const fs::path& directory, std::set<std::string>& files) {
  std::error_code error;
  fs::recursive_directory_iterator entry{directory, fs::directory_options::skip_permission_denied,
                                         error};
  for (int count = 0; !error && entry != end(entry) && count < kMostEntries;
       entry.increment(error), ++count) {
    const fs::path& path = entry->path();
    if (entry.depth() >= kDeepestDirectory || path.filename().string().starts_with('.'))
      entry.disable_recursion_pending();
    if (path.extension() == ".ui" || path.extension() == ".glade")
      files.insert(path.lexically_normal());
  }
}

// The value may be in a string of C, whose quotes are escaped.
std::string attribute_of(std::string_view element, const std::string& name) {
  const std::size_t at = element.find(name + "=");
  const std::size_t begin =
      at != element.npos ? element.find_first_not_of("\\'\"", at + name.size() + 1) : at;
  if (begin == element.npos)
    return {};
  return std::string{element.substr(begin, element.find_first_of("\\'\"", begin) - begin)};
}

bool declares(std::string_view element, const Observation& seen) {
  const auto with_dashes = [](std::string name) {
    std::replace(name.begin(), name.end(), '_', '-');
    return name;
  };
  const std::string name = attribute_of(element, "name");
  const std::size_t colons = name.find("::");
  const std::string handler = attribute_of(element, "handler");
  const std::string& function = seen.callback->frame->function;
  // Vala and C++ put the class before the name.
  return with_dashes(name.substr(0, colons)) == seen.signal->name &&
         (colons != name.npos ? name.substr(colons + 2) : "") == seen.signal->detail &&
         !handler.empty() &&
         (function == handler || function.ends_with("::" + handler) ||
          (seen.callback->wrapper != nullptr && function.ends_with("_" + handler)));
}

std::vector<int> declaring_lines(const std::string& file, const Observation& seen) {
  const std::string text = join(source_lines(file), "\n");
  const std::string_view rest = text;
  std::vector<int> lines;
  for (std::size_t at = 0; (at = rest.find("<signal", at)) != rest.npos; ++at) {
    if (declares(rest.substr(at, rest.find('>', at) - at), seen))
      lines.push_back(1 + static_cast<int>(std::ranges::count(rest.substr(0, at), '\n')));
  }
  return lines;
}

}  // namespace
}  // namespace builder_files

void add_builder_places(Observation& seen, Recording& recording) {
  using namespace builder_files;
  const auto place = [&](std::string_view role) {
    return std::ranges::find(seen.places, role, &Place::role);
  };
  if (seen.callback == nullptr || seen.callback->frame->file.empty() ||
      place(kRole) != seen.places.end() || place("connected") == seen.places.end())
    return;
  const std::vector<const Frame*> frames = place("connected")->stack->frames();
  const auto builder = std::ranges::find_if(frames, is_builders);
  // The builder also runs the program's constructors, which connect handlers themselves.
  const Library* own = seen.callback->frame->code.library;
  if (builder == frames.end() || std::any_of(frames.begin(), builder, [&](const Frame* frame) {
        return frame->code.library == own;
      }))
    return;

  const fs::path source = fs::path{seen.callback->frame->file}.lexically_normal();
  std::set<std::string> files{source};
  if (const auto caller = std::find_if(
          builder, frames.end(), [&](const Frame* frame) { return frame->code.library == own; });
      caller != frames.end())
    files.insert(fs::path{(*caller)->file}.lexically_normal());
  add_ui_files(source.parent_path(), files);
  for (const char* sibling : {"data", "ui", "res", "resources"}) {
    add_ui_files(source.parent_path().parent_path() / sibling, files);
  }

  std::vector<Place> found;
  for (const std::string& file : files) {
    for (const int line : declaring_lines(file, seen)) {
      if (found.size() == kMostPlaces)
        break;
      Frame& frame = recording.frames.emplace_back(Frame{"<signal>", file, line, "GtkBuilder", {}});
      found.push_back({kRole, &recording.stacks.emplace_back(Stack{{{{}, {&frame}}}}), 0, {}});
    }
  }
  seen.places.insert(place("connected") + 1, found.begin(), found.end());
}

}  // namespace gsig::tool
