// Finds out whether a program brings a GLib of its own that preloading would get in the way of.
//
// The loader looks for what a preloaded library needs before it looks for what the program's
// libraries need. So the system's GLib takes the place of one that those find by their run path,
// and the program stops at the first function that it lacks, before any code of ours has run.
//
// Invariant: only the loader is asked, and none of the program's code runs. So a GLib that a
// script, a child or a plugin brings is not found.
#pragma once

#include <optional>
#include <string>

namespace gsig::tool {

struct OwnGlib {
  // What to put before libgsignal in LD_PRELOAD, so that the program gets its GLib after all. Empty
  // if that cannot be done.
  std::string preload;
  // For the user: the cause, and what is done about it or is for them to do.
  std::string explanation;
};

// Empty if preloading `library`, which is libgsignal as LD_PRELOAD names it, is enough.
[[nodiscard]] std::optional<OwnGlib> find_own_glib(const std::string& program,
                                                   const std::string& library);

}  // namespace gsig::tool
