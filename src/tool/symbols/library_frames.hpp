// The frames that the addresses of one library stand for.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "tool/model/names.hpp"
#include "tool/symbols/binary.hpp"

namespace gsig::tool {

class LibraryFrames {
 public:
  using Frames = std::vector<Frame*>;

  // Adds the frames that it makes to `store`.
  LibraryFrames(Library& library, const DebugFiles& debug_files, std::deque<Frame>& store)
      : library_{library}, binary_{library, debug_files}, store_{store} {}

  [[nodiscard]] Binary& binary() { return binary_; }
  [[nodiscard]] std::string symbol_at(std::uint64_t address) const;

  // Of the function that starts at `entry`.
  [[nodiscard]] Frame* definition(std::uint64_t entry);
  // Of the user's code that a binding's thunk calls. Null if it is none, or that is not known.
  [[nodiscard]] Frame* behind_thunk(std::uint64_t entry);
  // Innermost first. `inner` is the symbol of the next frame inwards, which shows whether a tail
  // call has taken a frame from between them.
  [[nodiscard]] Frames at_return(std::uint64_t return_address, const std::string& inner);

 private:
  struct Call {
    Frames frames;
    std::string callee;  // If the compiler says.
  };

  [[nodiscard]] Frame* frame(const SourcePlace& place, std::uint64_t address, bool is_inlined);
  [[nodiscard]] const Call& call_at(std::uint64_t address);
  void add_vanished(Frames& frames, std::uint64_t entry, const std::string& reached, int depth = 0);

  Library& library_;
  Binary binary_;
  std::deque<Frame>& store_;
  std::map<std::uint64_t, Frame*> definitions_;
  std::map<std::uint64_t, Frame*> behind_thunks_;
  std::map<std::uint64_t, Call> calls_;
};

}  // namespace gsig::tool
