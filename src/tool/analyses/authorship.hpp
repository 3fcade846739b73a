// Decides whose code each frame is, and so which frame a report blames.
//
// It is a guess from the recording alone, which the user's globs overrule.
#pragma once

#include <set>

#include "tool/base/text.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

class Authorship {
 public:
  // Each glob is for the path of a library or of a source file, or for its last parts.
  Authorship(Texts own, Texts toolkit) : own_{std::move(own)}, toolkit_{std::move(toolkit)} {}

  // Sets the author of the frames that are new since the last call, and of all frames if it has
  // learned more about the program.
  void update(Recording& recording);

 private:
  [[nodiscard]] bool learn(const Recording& recording);
  [[nodiscard]] Author author_of(const Frame& frame) const;
  [[nodiscard]] Author author_of_library(const std::string& path) const;

  Texts own_;
  Texts toolkit_;
  std::set<std::string> program_names_;
  std::set<std::string> entered_libraries_;  // Those that a thin main() hands over to.
  std::size_t libraries_seen_ = 0;
  std::size_t stacks_seen_ = 0;
  std::size_t judged_ = 0;
};

// Whether it is the program's code, or an interpreter that runs a line of it which is not known.
[[nodiscard]] bool acts_for_the_program(const Frame& frame);
// Whether it is in GLib, GObject or GIO.
[[nodiscard]] bool is_in_glib(const Frame& frame);

}  // namespace gsig::tool
