// What the host is about to do with an object that it is disposing of.
#pragma once

#include <glib-object.h>

#include "host/facts.hpp"

namespace gsig::host {

// Whether the host may use the object after it has given up its own reference.
//
// The last g_object_unref() freezes the object's notifications around `dispose`, and before 2.80
// thaws those of a revived object too late. g_object_run_dispose() freezes nothing, so this is
// false there unless the program has frozen them itself.
inline bool may_outlast_its_reference(GObject* object) {
  return !facts.quirks.thaws_before_unref &&
         g_object_get_data(object, "GObject-notify-queue") != nullptr;
}

}  // namespace gsig::host
