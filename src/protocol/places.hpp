// Records of code and of signals, to which the others refer.
#pragma once

#include "protocol/records.hpp"

namespace gsig::record {

struct Library {
  Text path;
  Text build_id;  // Its bytes, read from memory, so it is that of the code that ran.
  std::int64_t modified =
      0;  // In seconds. Stands in for a missing build id; 0 if the file is gone.
};

struct Code {
  Ref<Library> library;      // Nothing for generated code.
  std::uint32_t offset = 0;  // The address that the library's own tables use.
};

struct ScriptLine {
  Text language;  // As users call it: "Python".
  Text function;
  Text file;
  std::uint32_t line = 0;
};

// A return address, or else a line of a script.
struct StackEntry {
  Code code;
  Ref<ScriptLine> script;
};

struct Stack {
  List<StackEntry> entries;  // Innermost first.
};

struct Callee {
  Code code;
  bool is_marshaller = false;  // The closure has no C callback, so `code` is its marshaller.
  Ref<ScriptLine> script;
  Code behind{};  // What a binding's callback leads to: the user's function, or a thunk for it.
};

struct Signal {
  Text type;  // Of the instance.
  Text name;
  Text detail;
};

}  // namespace gsig::record
