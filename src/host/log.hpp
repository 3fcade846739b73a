// Reports misuse in the host's words: its log domain, its level, and a source position first. The
// position says whose source it is.
//
// Invariant: no lock is held while logging, since a log handler may call any signal function.
#pragma once

#include <glib.h>

#include "host/facts.hpp"

namespace gsig::host {
inline constexpr const char* kLogDomain = "GLib-GObject";
}  // namespace gsig::host

#define GSIGNAL_LOG(level, ...)        \
  g_log(gsig::host::kLogDomain, level, \
        "libgsignal/" __FILE_NAME__ ":" G_STRINGIFY(__LINE__) ": " __VA_ARGS__)

#define GSIGNAL_MISUSE(...) GSIGNAL_LOG(gsig::host::facts.quirks.misuse_level, __VA_ARGS__)
