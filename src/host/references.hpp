// References to objects and param specs, taken and dropped in line where that cannot be told from
// the host's own functions.
//
// Invariant: an object's count changes in line only from one value of at least 2 to another, where
// all that any host does is change the count. The steps between 1 and 2 owe a notification if the
// object has a toggle reference at that very moment. Its flag is not in the count's word, so only
// the host, under its own lock, can read the one as it changes the other.
#pragma once

#include <glib-object.h>

#include <atomic>

#include "base/hot_path.hpp"

namespace gsig::host {

// True in `finalize`, and from GLib 2.80 in the final sweep. Such an object takes no reference.
[[gnu::always_inline]] inline bool is_finalizing(GObject* object) {
  return std::atomic_ref(object->ref_count).load(std::memory_order_relaxed) == 0;
}

// These two may run a toggle notifier, so no lock may be held. If another thread gets in between,
// they leave the retrying to the host.
[[gnu::always_inline]] inline void ref(GObject* object) {
  const std::atomic_ref count(object->ref_count);
  guint seen = count.load(std::memory_order_relaxed);
  if (seen < 2 || !count.compare_exchange_weak(seen, seen + 1, std::memory_order_relaxed))
    (g_object_ref)(object);
}

[[gnu::always_inline]] inline void unref(GObject* object) {
  const std::atomic_ref count(object->ref_count);
  guint seen = count.load(std::memory_order_relaxed);
  // Release: whoever drops the last reference must see everything done under this one.
  if (seen < 3 || !count.compare_exchange_weak(seen, seen - 1, std::memory_order_acq_rel))
    g_object_unref(object);
}

[[gnu::always_inline]] inline void ref(GParamSpec* param) {
  std::atomic_ref(param->ref_count).fetch_add(1, std::memory_order_relaxed);
}

[[gnu::always_inline]] inline void unref(GParamSpec* param) {
  // Nothing refers weakly to a param spec, so nobody can see the last reference go and come back.
  if (std::atomic_ref(param->ref_count).fetch_sub(1, std::memory_order_acq_rel) == 1) [[unlikely]] {
    ref(param);
    g_param_spec_unref(param);
  }
}

}  // namespace gsig::host
