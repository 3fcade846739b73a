// Looks into PyGObject's closures, which all share one C function and one C stack.
//
// Invariants:
//  - It uses only what the process's own interpreter exports, and only while this thread holds the
//    interpreter's lock. Otherwise it finds nothing.
//  - The recorder's lock is not held: Python may collect garbage, and so disconnect handlers.
#pragma once

#include <glib-object.h>

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>

namespace gsig::observe {

struct SourceLine {
  std::string function;
  std::string file;
  std::uint32_t line = 0;

  bool operator<(const SourceLine& other) const {
    return std::tie(function, file, line) < std::tie(other.function, other.file, other.line);
  }
};

struct PythonHandler {
  std::optional<SourceLine> callback;
  std::optional<SourceLine> connect_site;
  std::uintptr_t identity = 0;  // Equal for the same function, object and extra arguments.
};

// `closure` was made by PyGObject, and is being connected.
[[nodiscard]] std::optional<PythonHandler> inspect_python_closure(const GClosure& closure);

}  // namespace gsig::observe
