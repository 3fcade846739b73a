// Searches the program's source files, where this machine has them.
//
// A file may have changed since it ran. So what is found there may excuse code, and never blames
// it.
#pragma once

#include <span>
#include <string_view>

#include "tool/base/text.hpp"
#include "tool/model/names.hpp"

namespace gsig::tool {

// None if the file is not there.
[[nodiscard]] Texts source_lines(const std::string& path);

// Whether the frame's file has one of the words.
[[nodiscard]] bool file_mentions(const Frame& frame, std::span<const std::string_view> words);
// Whether the function that is defined at the frame's line has. Its end is told by indentation,
// which serves for every language.
[[nodiscard]] bool function_mentions(const Frame& definition,
                                     std::span<const std::string_view> words);

}  // namespace gsig::tool
