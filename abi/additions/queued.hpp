// What the other additions need to know of queued handlers.
#pragma once

#include <glib-object.h>

namespace gsig {

// Null unless `id` is a queued handler. The engine cannot see a callback behind a meta marshaller.
[[nodiscard]] GCallback queued_callback(gulong id);

}  // namespace gsig
