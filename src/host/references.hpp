// References to objects and param specs, taken and dropped in line.
//
// Between two positive counts, all that the host does is change the count, unless the object has a
// toggle reference. That case, and the last reference, are left to the host's own functions.
#pragma once

#include <glib-object.h>

#include <atomic>

#include "base/hot_path.hpp"
#include "host/facts.hpp"

namespace gsig::host {

[[gnu::always_inline]] inline bool has_toggle_reference(GObject* object) {
  const GData* qdata = std::atomic_ref(object->qdata).load(std::memory_order_relaxed);
  return (reinterpret_cast<guintptr>(qdata) & facts.object.toggle_flag) != 0;
}

// False, with nothing changed, if the reference is the last.
[[gnu::always_inline]] inline bool drop_unless_last(guint& ref_count) {
  const std::atomic_ref count(ref_count);
  guint seen = count.load(std::memory_order_relaxed);
  // Release: whoever drops the last reference must see everything done under this one.
  while (GSIGNAL_USUALLY(seen > 1))
    if (count.compare_exchange_weak(seen, seen - 1, std::memory_order_acq_rel)) [[likely]]
      return true;
  return false;
}

// True in `finalize`, and from GLib 2.80 in the final sweep. Such an object takes no reference.
[[gnu::always_inline]] inline bool is_finalizing(GObject* object) {
  return std::atomic_ref(object->ref_count).load(std::memory_order_relaxed) == 0;
}

// Whether a reference can be taken without the host, and so without running user code.
[[gnu::always_inline]] inline bool is_quiet_to_ref(GObject* object) {
  return GSIGNAL_USUALLY(!has_toggle_reference(object)) && GSIGNAL_USUALLY(!is_finalizing(object));
}

[[gnu::always_inline]] inline void ref_quietly(GObject* object) {
  std::atomic_ref(object->ref_count).fetch_add(1, std::memory_order_relaxed);
}

[[gnu::always_inline]] inline void ref(GObject* object) {
  if (is_quiet_to_ref(object)) [[likely]]
    ref_quietly(object);
  else
    (g_object_ref)(object);
}

[[gnu::always_inline]] inline void unref(GObject* object) {
  if (GSIGNAL_SELDOM(has_toggle_reference(object)) || !drop_unless_last(object->ref_count))
      [[unlikely]]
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
