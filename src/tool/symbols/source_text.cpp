#include "tool/symbols/source_text.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "tool/base/text.hpp"

namespace gsig::tool {
namespace source_text {
namespace {

bool mentions(std::span<const std::string> lines, std::span<const std::string_view> words) {
  const std::string text = join(lines, "\n");
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

// The function that begins in the first line.
std::span<const std::string> first_function(std::span<const std::string> lines) {
  const std::size_t margin = lines.front().find_first_not_of(" \t");
  std::size_t size = 1;
  for (; size < lines.size(); ++size) {
    const std::size_t indent = lines[size].find_first_not_of(" \t");
    const bool follows_decorator = lines[size - 1].find('@') == margin;
    if (indent != std::string::npos && indent <= margin && !follows_decorator &&
        lines[size].find_first_of("{)#") != indent)
      break;
  }
  return lines.first(size);
}

}  // namespace
}  // namespace source_text

Texts source_lines(const std::string& path) {
  Texts lines;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored))  // A script may have come from a pipe.
    return lines;
  std::ifstream file{path};
  for (std::string line; std::getline(file, line);) {
    lines.push_back(line);
  }
  return lines;
}

bool file_mentions(const Frame& frame, std::span<const std::string_view> words) {
  return source_text::mentions(source_lines(frame.file), words);
}

bool function_mentions(const Frame& definition, std::span<const std::string_view> words) {
  const Texts lines = source_lines(definition.file);
  if (definition.line < 1 || static_cast<std::size_t>(definition.line) > lines.size())
    return false;
  return source_text::mentions(
      source_text::first_function(std::span{lines}.subspan(definition.line - 1)), words);
}

}  // namespace gsig::tool
