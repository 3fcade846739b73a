// What the other additions need to know of queued handlers.
#pragma once

#include <glib-object.h>

namespace gsig {

// Null unless `id` is a queued handler. The engine cannot see a callback behind a meta marshaller.
[[nodiscard]] GCallback queued_callback(gulong id);
// Whether `closure` is the GCClosure that is connected in the place of a queued handler.
[[nodiscard]] bool is_queued_stand_in(const GClosure* closure);

}  // namespace gsig
