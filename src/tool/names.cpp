#include "tool/names.hpp"

#include <algorithm>

#include "tool/text.hpp"

namespace gsig::tool {

std::string Frame::name() const { return function.empty() ? location() : function; }

std::string Frame::location() const {
  if (!file.empty())
    return base_name(file) + ":" + std::to_string(line);
  return library.empty() ? "(generated code)" : base_name(library) + "+" + hex(offset);
}

std::string Frame::label() const {
  return function.empty() ? location() : function + " (" + location() + ")";
}

const Frame* Stack::site() const {
  const auto best =
      std::min_element(frames.begin(), frames.end(),
                       [](const Frame& a, const Frame& b) { return a.author < b.author; });
  return best != frames.end() ? &*best : nullptr;
}

const Frame* Stack::agent() const {
  const Frame* blamed = site();
  const Frame* first =
      std::find_if(frames.data(), blamed != nullptr ? blamed : frames.data(),
                   [](const Frame& frame) { return frame.author != Author::glib; });
  return blamed != nullptr && first != blamed ? first : nullptr;
}

std::string Stack::label() const {
  if (frames.empty())
    return "(unknown)";
  return site()->label() + (agent() != nullptr ? " through " + agent()->name() : "");
}

std::string Callback::name() const {
  return frame.function.empty() && !binding.empty() ? "(" + binding + " closure)" : frame.name();
}

std::string Callback::location() const {
  const bool needs_binding = !binding.empty() && !frame.function.empty();
  return frame.location() + (needs_binding ? ", " + binding : "");
}

std::string SignalName::label() const {
  return type + (name.empty() ? "" : "::" + name) + (detail.empty() ? "" : "::" + detail);
}

}  // namespace gsig::tool
