// The program's own names for what the ledger holds as addresses.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gsig::tool {

// Whose code a frame is, in the order in which a report prefers them.
enum class Author { program, system, glib };

// Any member may be unknown.
struct Frame {
  std::string function;
  std::string file;
  int line = 0;
  std::string library;
  std::uint64_t offset = 0;
  Author author = Author::glib;

  [[nodiscard]] std::string name() const;      // The function, or else the location.
  [[nodiscard]] std::string location() const;  // "porch.c:88", or else "libporch.so+0x1a2b".
  [[nodiscard]] std::string label() const;     // Both.
};

struct Stack {
  std::vector<Frame> frames;  // Innermost first.

  // The frame to blame: the first of the program's, or else the first that is not GLib's.
  [[nodiscard]] const Frame* site() const;
  // The library function that acted for the site, if it was not GLib itself.
  [[nodiscard]] const Frame* agent() const;
  [[nodiscard]] std::string label() const;
};

struct Callback {
  Frame frame;
  std::string binding;  // Empty for a C function.

  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string location() const;
};

struct SignalName {
  std::string type;
  std::string name;
  std::string detail;

  [[nodiscard]] std::string label() const;  // "GtkLabel::notify::label"
};

}  // namespace gsig::tool
