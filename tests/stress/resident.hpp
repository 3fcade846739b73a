// Measures memory in a way that does not depend on which allocator the engine uses.
#pragma once

#include <glib.h>
#include <sys/prctl.h>

#include <cstdlib>
#include <cstring>

namespace stress {

// The process's resident anonymous memory, in KiB.
inline long resident_kib() {
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);  // From now on, grow a page at a time.
  g_autofree char* text = nullptr;
  g_assert_true(g_file_get_contents("/proc/self/smaps_rollup", &text, nullptr, nullptr));
  const char* field = std::strstr(text, "Anonymous:");
  g_assert_nonnull(field);
  return std::atol(field + std::strlen("Anonymous:"));
}

}  // namespace stress
