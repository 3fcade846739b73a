#include "tool/findings/advice.hpp"

#include <optional>

namespace gsig::tool {
namespace advice {
namespace {

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// Nothing for C and C++, whose frames do not show which functions they call.
std::optional<Api> by_language(const Frame& frame) {
  if (frame.language == "Python")
    return Api::python;
  if (frame.language == "JavaScript")
    return Api::javascript;
  if (frame.language == "Vala" || frame.file.ends_with(".vala") || frame.file.ends_with(".gs"))
    return Api::vala;
  if (frame.language == "Rust" || frame.file.ends_with(".rs"))
    return Api::rust;
  return std::nullopt;
}

std::optional<Api> by_wrapper(const Frame& frame) {
  if (base_name(frame.library()).starts_with("libglibmm") || has(frame.file, "/glibmm") ||
      has(frame.file, "/sigc++"))
    return Api::glibmm;
  if (has(frame.file, "gsignal/cxx/"))
    return Api::gsignal_hpp;
  return std::nullopt;
}

std::optional<Api> api_at(const Stack& stack) {
  const Frame* site = stack.site();
  if (site == nullptr || site->author != Author::program)
    return std::nullopt;
  if (const std::optional<Api> api = by_language(*site))
    return api;
  for (const Frame* frame : stack.frames()) {
    if (const std::optional<Api> api = by_wrapper(*frame))
      return api;
    if (frame == site)
      break;
  }
  return Api::c;
}

std::optional<Api> api_behind(const Callback& callback) {
  Frame bound = *callback.frame;
  if (bound.language.empty())
    bound.language = callback.binding;
  if (const std::optional<Api> api = by_language(bound))
    return api;
  return callback.binding == "glibmm" ? Api::glibmm : by_wrapper(bound);
}

}  // namespace
}  // namespace advice

const std::string& Advice::in(Api api) const {
  const std::array wordings{&c, &python, &javascript, &vala, &glibmm, &gsignal_hpp, &rust};
  const std::string& own = *wordings.at(static_cast<std::size_t>(api));
  return !own.empty() ? own : !other.empty() ? other : c;
}

Api api_of(const Finding& finding, std::string_view role) {
  if (const std::optional<Api> api = advice::api_at(*finding.place(role).stack))
    return *api;
  if (finding.callback != nullptr) {
    if (const std::optional<Api> api = advice::api_behind(*finding.callback))
      return *api;
  }
  for (const Place& place : finding.places) {
    if (const std::optional<Api> api = advice::api_at(*place.stack))
      return *api;
  }
  return Api::c;
}

}  // namespace gsig::tool
