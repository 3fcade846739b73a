// Reads SpiderMonkey's functions and scripts.
//
// Its own way from a function to a script compiles the function, which may start a collection. So
// this follows the pointers itself. In a version whose layout is not known, each step is a safe
// read, and a script counts only if it points back to a function that has it.
//
// Invariants:
//  - It is used on the JavaScript thread, outside a collection, and never starts one.
//  - The collector moves objects and scripts, so no address of one is kept or compared later.
#pragma once

#include "observe/languages/language.hpp"
#include "observe/languages/symbols.hpp"

namespace gsig::observe::gjs {

inline constexpr const char* kName = "JavaScript";

struct Context;               // A JSContext.
using Cell = std::uintptr_t;  // The address of an object, a string or a script.

// Whether a file is one of GJS's own wrappers, or of SpiderMonkey's.
[[nodiscard]] bool is_bindings_file(std::string_view url);
// A module's URL as a path, if it is a file's.
[[nodiscard]] std::string path_of(std::string_view url);

class Functions : public Symbols {
 public:
  explicit Functions(void* library);

  // Of the function that a script is the body of. Empty if that cannot be read.
  [[nodiscard]] std::string name_of(Context* context, Cell script) const;
  // Where a script begins in its file, in characters.
  [[nodiscard]] std::uint32_t position_of(Cell script) const;
  // Follows bind() and the wrappers of GJS. Nothing if it ends in no script.
  [[nodiscard]] std::optional<Callable> inspect(Context* context, Cell object);

  template <typename T = std::uintptr_t>
  [[nodiscard]] T read(std::uintptr_t address) const;

 private:
  // The variables around a function, up to those of the function that made it.
  struct Captures {
    std::vector<Cell> objects;
    Cell rest = 0;  // The scope that follows them, or the first that holds anything else.
  };

  [[nodiscard]] Cell slot(Cell object, std::size_t index) const;
  [[nodiscard]] bool is_of_class(Cell object, std::string_view name) const;
  [[nodiscard]] Cell script_of(Cell function) const;
  [[nodiscard]] Captures captures_of(Cell function) const;
  // The function that `object` is bound to, or 0.
  [[nodiscard]] Cell unbind(Cell object, Callable& callable) const;
  [[nodiscard]] Cell wrapped_by(Cell wrapper) const;
  [[nodiscard]] std::uintptr_t id_of(Cell object) const;
  // The GObject of a wrapper, or else the object's id.
  [[nodiscard]] std::uintptr_t as_receiver(Cell object) const;
  [[nodiscard]] std::string_view file_of(Cell script) const;

  bool is_layout_known_ = false;
  Table<2, SourceLine> definitions_;

  const char* (*script_file_)(Cell) =
      required<const char*(Cell)>("_Z20JS_GetScriptFilenameP8JSScript");
  unsigned (*script_line_)(Context*, Cell) =
      required<unsigned(Context*, Cell)>("_Z26JS_GetScriptBaseLineNumberP9JSContextP8JSScript");
  Cell (*display_name_)(Cell) =
      required<Cell(Cell)>("_Z23JS_GetFunctionDisplayIdP10JSFunction",
                           "_Z35JS_GetMaybePartialFunctionDisplayIdP10JSFunction");
  std::size_t (*string_length_)(Cell) =
      required<std::size_t(Cell)>("_Z18JS_GetStringLengthP8JSString");
  bool (*string_char_)(Context*, Cell, std::size_t, gunichar2*) =
      required<bool(Context*, Cell, std::size_t, gunichar2*)>(
          "_Z18JS_GetStringCharAtP9JSContextP8JSStringmPDs");
  // These are used only where the layout is known.
  unsigned (*stable_hash_)(const Cell*) =
      optional<unsigned(const Cell*)>({"_ZN2js17MovableCellHasherIP8JSObjectE4hashERKS2_"});
  Cell (*bound_target_)(Cell) =
      optional<Cell(Cell)>({"_Z25JS_GetBoundFunctionTargetP10JSFunction"});
  const std::uint64_t* (*bound_this_)(Cell) =
      optional<const std::uint64_t*(Cell)>({"_ZNK10JSFunction20getBoundFunctionThisEv"});
  std::size_t (*bound_argument_count_)(Cell) =
      optional<std::size_t(Cell)>({"_ZNK10JSFunction29getBoundFunctionArgumentCountEv"});
};

}  // namespace gsig::observe::gjs
