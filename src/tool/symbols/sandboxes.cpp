#include "tool/symbols/sandboxes.hpp"

#include <unistd.h>

#include <fstream>

namespace gsig::tool {

// It misses the children of other threads than the first, which no sandbox needs.
Texts roots_of_descendants() {
  Texts roots;
  for (std::vector<pid_t> parents{getpid()}; !parents.empty();) {
    std::ifstream children{fmt::format("/proc/{0}/task/{0}/children", parents.back())};
    parents.pop_back();
    for (pid_t child = 0; children >> child;) {
      parents.push_back(child);
      roots.push_back(fmt::format("/proc/{}/root", child));
    }
  }
  return roots;
}

}  // namespace gsig::tool
