// Saves and loads recordings.
#pragma once

#include <string>
#include <string_view>

#include "tool/model/recording.hpp"

namespace gsig::tool {

inline constexpr std::size_t kLargestRecording = 512;  // In MiB.

// The content of a file.
[[nodiscard]] std::string encode(const Recording& recording);

// Both throw Error.
[[nodiscard]] Recording decode(std::string_view file);
[[nodiscard]] Recording load_recording(const std::string& path);

}  // namespace gsig::tool
