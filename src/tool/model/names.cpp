#include "tool/model/names.hpp"

#include <algorithm>
#include <array>

#include "protocol/type_names.hpp"
#include "tool/base/text.hpp"

namespace gsig::tool {

const std::string& Frame::library() const {
  static const std::string none;
  return code.library != nullptr ? code.library->path : none;
}

std::string Frame::name() const { return function.empty() ? location() : function; }

std::string Frame::location() const {
  if (!file.empty())
    return fmt::format("{}:{}", base_name(file), line);
  return library().empty() ? "(generated code)"
                           : fmt::format("{}+{:#x}", base_name(library()), code.offset);
}

std::string Frame::label() const {
  return function.empty() ? location() : fmt::format("{} ({})", function, location());
}

bool is_runtime_source(std::string_view file) {
  constexpr std::array kParts{"/include/glib-2.0/",  "include/gsignal/",   "/include/c++/",
                              "/include/sigc++-",    "/include/glibmm-",   "/include/giomm-",
                              "/include/gtkmm-",     "/library/core/src/", "/library/std/src/",
                              "/library/alloc/src/", "cargo/registry/",    "cargo/git/"};
  return std::any_of(kParts.begin(), kParts.end(),
                     [&](const char* part) { return file.find(part) != file.npos; });
}

std::vector<const Frame*> Stack::frames() const {
  std::vector<const Frame*> all;
  for (const StackEntry& entry : entries) {
    all.insert(all.end(), entry.frames.begin(), entry.frames.end());
  }
  return all;
}

const Frame* Stack::site() const {
  const std::vector<const Frame*> all = frames();
  const auto best = std::min_element(
      all.begin(), all.end(), [](const Frame* a, const Frame* b) { return a->author < b->author; });
  return best != all.end() ? *best : nullptr;
}

const Frame* Stack::actor() const {
  for (const Frame* frame : frames()) {
    if (frame->author != Author::glib)
      return frame;
  }
  return nullptr;
}

const Frame* Stack::agent() const { return actor() != site() ? actor() : nullptr; }

std::string Stack::label() const {
  const Frame* blamed = site();
  if (blamed == nullptr)
    return "(unknown)";
  const Frame* through = agent();
  return through != nullptr ? fmt::format("{} through {}", blamed->label(), through->name())
                            : blamed->label();
}

std::string Callback::name() const {
  return frame->function.empty() && !binding.empty() ? fmt::format("({} closure)", binding)
                                                     : frame->name();
}

std::string Callback::location() const {
  const bool needs_binding = !binding.empty() && !frame->function.empty();
  return frame->location() + (needs_binding ? ", " + binding : "");
}

std::string SignalName::label() const {
  return readable_type(type) + (name.empty() ? "" : "::" + name) +
         (detail.empty() ? "" : "::" + detail);
}

}  // namespace gsig::tool
