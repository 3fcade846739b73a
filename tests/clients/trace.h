// A record of the calls that a C client has seen, to compare with the expected order.
#pragma once

#include <glib.h>

static char trace[256];

static inline void note(const char* word) {
  if (trace[0] != '\0')
    g_strlcat(trace, " ", sizeof trace);
  g_strlcat(trace, word, sizeof trace);
}

// Checks the words noted since the last check.
#define assert_trace(expected)            \
  G_STMT_START {                          \
    g_assert_cmpstr(trace, ==, expected); \
    trace[0] = '\0';                      \
  }                                       \
  G_STMT_END
