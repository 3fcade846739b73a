// Gives a recording's addresses their names and lines, when it is asked to: debug information is
// large, and most stacks are never shown.
//
// Invariants:
//  - A file that is not of the code that ran gives offsets, never wrong names.
//  - A name that the recording has is replaced only from a source that knows more.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>

#include "protocol/layouts.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

class Binary;
class LibraryFrames;
struct DebugFiles;

class Resolver {
 public:
  Resolver(Recording& recording, const Texts& debug_directories);
  ~Resolver();

  // Each may be given null.
  void resolve(Stack* stack);
  void resolve(Callback* callback);
  void resolve(const Observation& observation);
  void resolve(const Facts& facts);
  void resolve(const Call& call) {
    resolve(call.callback);
    resolve(call.connected);
  }
  void resolve(const Reason& reason) {
    resolve(reason.stopper);
    resolve(reason.cause);
  }
  // The groups of handlers from `first` on.
  void resolve_groups(std::size_t first);
  void resolve_all();

  // Nothing if the thunk's library has no debug information.
  [[nodiscard]] std::optional<record::Layout> layout_behind(Code thunk, Code notifier);

  // Null for generated code.
  [[nodiscard]] Binary* binary(Code code);

  // Asks the debuginfod servers for what the libraries that it has opened lack. If any of that
  // comes, it returns true and forgets what it has resolved.
  [[nodiscard]] bool fetch_debug_files(const std::string& urls);

 private:
  struct Opened;

  [[nodiscard]] Opened& open(Library& library);
  // Null unless this machine can do better for the library than the recording has.
  [[nodiscard]] LibraryFrames* better_source(Library* library);
  void look_behind(Callback& callback);
  [[nodiscard]] std::string symbol_of(const StackEntry& entry);

  Recording& recording_;
  std::unique_ptr<DebugFiles> debug_files_;
  std::map<Library*, std::unique_ptr<Opened>> opened_;
  std::unordered_set<const void*> resolved_;
};

}  // namespace gsig::tool
