// Code and signals, by address and by the program's own names.
//
// Invariant: the addresses are always there. The names come when a resolver is asked, and may
// improve when another has more debug information.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gsig::tool {

// What a library's names were read from, from the worst.
enum class Knowledge { nothing, symbols, lines };

struct Library {
  std::string path;
  std::string build_id;       // In hexadecimal. Empty if it has none.
  std::int64_t modified = 0;  // In seconds. Stands in for a missing build id.
  Knowledge knowledge = Knowledge::nothing;
  std::string trouble;  // Why it gave less than it should have: "has been replaced ...".
};

struct Code {
  Library* library = nullptr;  // Null for generated code.
  std::uint64_t offset = 0;
};

// Whose code a frame is, in the order in which a report prefers them. `system` is a toolkit or an
// interpreter. `glib` is also a binding or a language's runtime: all that only passes a call on.
enum class Author { program, system, glib };

// Any member may be unknown.
struct Frame {
  std::string function;
  std::string file;
  int line = 0;
  std::string language;  // Of a script.
  Code code;
  Author author = Author::glib;  // Not recorded, since the options have a say.
  // With all its template arguments, if `function` is shorter. Suppressions match either.
  std::string long_name{};

  [[nodiscard]] const std::string& library() const;  // Its path.
  [[nodiscard]] std::string name() const;            // The function, or else the location.
  [[nodiscard]] std::string location() const;        // "porch.c:88", or else "libporch.so+0x1a2b".
  [[nodiscard]] std::string label() const;           // Both.
};

// Whether a source file is GLib's, a binding's or a standard library's.
[[nodiscard]] bool is_runtime_source(std::string_view file);

// One return address and what was inlined there, or one line of a script.
struct StackEntry {
  Code code;
  std::vector<Frame*> frames;
};

struct Stack {
  std::vector<StackEntry> entries;  // Innermost first, as the frames are.

  [[nodiscard]] std::vector<const Frame*> frames() const;
  // The frame to blame: the first of the program's, or else the first that is not GLib's.
  [[nodiscard]] const Frame* site() const;
  // The frame that made the call: the first that is not GLib's. Null if there is none.
  [[nodiscard]] const Frame* actor() const;
  // The library function that acted for the site, if it was not GLib itself.
  [[nodiscard]] const Frame* agent() const;
  [[nodiscard]] std::string label() const;
};

struct Callback {
  Code code;
  bool is_marshaller = false;  // The closure has no C callback, so `code` is its marshaller.
  Frame* frame = nullptr;      // Never null.
  // What a binding's callback leads to: the user's function, or a thunk for its type.
  Code behind;
  Frame* wrapper = nullptr;  // That of `code`, if `frame` is of something behind it.
  std::string binding;       // Empty for a C function.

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
