// Decides whose code each frame is, and so which frame a report blames.
#pragma once

#include "tool/model/recording.hpp"

namespace gsig::tool {

class Authorship {
 public:
  // Sets the author of the frames that are new since the last call.
  void update(Recording& recording);

 private:
  std::size_t judged_ = 0;
};

}  // namespace gsig::tool
