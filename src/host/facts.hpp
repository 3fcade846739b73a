// What the engine knows about the host libgobject beyond its public API.
//
// Invariant: probe() fills `facts` once, before the engine runs. They never change afterwards, so
// they are read without synchronization.
#pragma once

#include <glib-object.h>

#include <cstddef>

namespace gsig::host {

// Two flags in each GObject that connecting sets and nothing clears, and one that it leaves alone.
struct ObjectLayout {
  // The first two lie in the padding after the reference count, on architectures that have any.
  static constexpr std::size_t kFlagsOffset = offsetof(GObject, ref_count) + sizeof(guint);

  guint has_handler = 0;
  guint has_notify_handler = 0;  // Without it the host does not emit `notify`.
  guintptr toggle_flag = 0;  // Among the low bits of `qdata`: the object has a toggle reference.
};

// The private fields that lie before each GClosure, as offsets from it.
struct ClosureLayout {
  std::ptrdiff_t meta_marshal = 0;
  std::ptrdiff_t meta_marshal_data = 0;
  std::ptrdiff_t va_marshal = 0;
};

// Behaviour that differs between GLib versions.
struct Quirks {
  GLogLevelFlags misuse_level = G_LOG_LEVEL_WARNING;  // A critical from 2.76.
  bool matches_by_id_alone = false;    // From 2.78 the _matched functions accept MATCH_ID alone.
  bool snapshots_hooks = false;        // From 2.78 an emission fixes its hooks before it runs them.
  bool thaws_before_unref = false;     // From 2.80; see disposing.hpp.
  bool prints_mask_with_cast = false;  // From 2.86 the mask precondition says `(unsigned)`.
};

struct Facts {
  ObjectLayout object;
  ClosureLayout closure;
  Quirks quirks;
};

[[gnu::visibility("hidden")]] inline constinit Facts facts;

}  // namespace gsig::host
