// Prints a line on standard error. It goes around stdio and GLib's log, which belong to the
// program.
#pragma once

#include <unistd.h>

#include <cstdio>

namespace gsig {

inline void say(const char* text, const char* more = "") {
  dprintf(STDERR_FILENO, "libgsignal: %s%s\n", text, more);
}

}  // namespace gsig
