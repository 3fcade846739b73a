// What the engine knows about the host libgobject beyond its public API.
//
// Invariant: probe() fills `facts` once, before the engine runs. They never change afterwards, so
// they are read without synchronization.
#pragma once

#include <glib-object.h>

#include <cstddef>

namespace gsig::host {

// Two flags in each GObject that connecting sets and nothing clears.
struct ObjectLayout {
  // They lie in the padding after the reference count, on architectures that have any.
  static constexpr std::size_t kFlagsOffset = offsetof(GObject, ref_count) + sizeof(guint);

  guint has_handler = 0;
  guint has_notify_handler = 0;  // Without it the host does not emit `notify`.
};

// The private fields that lie before each GClosure, as offsets from it.
struct ClosureLayout {
  std::ptrdiff_t meta_marshal = 0;
  std::ptrdiff_t meta_marshal_data = 0;
  std::ptrdiff_t va_marshal = 0;
};

// Behaviour that differs between GLib's versions and builds.
struct Quirks {
  // A change comes with the first release of a development series, whose number is odd.
  static constexpr Quirks of_version(guint minor) {
    return {
        .misuse_level = minor >= 75 ? G_LOG_LEVEL_CRITICAL : G_LOG_LEVEL_WARNING,
        .matches_by_id_alone = minor >= 77,
        .snapshots_hooks = minor >= 77,
        .thaws_before_unref = minor >= 80,  // Not known of the series before it.
        .prints_mask_with_cast = minor >= 85,
    };
  }

  GLogLevelFlags misuse_level = G_LOG_LEVEL_WARNING;
  bool matches_by_id_alone = false;    // The _matched functions accept MATCH_ID alone.
  bool snapshots_hooks = false;        // An emission fixes its hooks before it runs them.
  bool thaws_before_unref = false;     // See disposing.hpp.
  bool prints_mask_with_cast = false;  // The mask precondition says `(unsigned)`.
  bool checks_values = false;          // g_signal_emitv() has the checks of a debug build.
};

struct Facts {
  ObjectLayout object;
  ClosureLayout closure;
  Quirks quirks;
};

[[gnu::visibility("hidden")]] inline constinit Facts facts;

}  // namespace gsig::host
