// The host: where its signal functions are, and whether it has any that libgsignal does not know.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "host/function_table.hpp"
#include "host/image.hpp"

namespace gsig::host {

inline constexpr const char* kHostSoname = "libgobject-2.0.so.0";

struct Library {
  // The earliest loaded library with this soname.
  [[nodiscard]] static std::optional<Library> find(const char* soname);

  Image image;
  FunctionTable functions{};  // The library's own definitions, whatever interposes on them.
  std::array<std::size_t, kFunctionCount> sizes{};  // Of their code; 0 for one that is missing.
  const char* unknown_function = nullptr;  // A signal function that is not in our list, if any.
};

}  // namespace gsig::host
