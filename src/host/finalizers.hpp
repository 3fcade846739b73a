// Which functions a GClosure will call when it is finalized.
#pragma once

#include <glib-object.h>

#include <span>

namespace gsig::host {

// They follow the closure's pair of guards. No other thread may be adding one.
inline std::span<const GClosureNotifyData> finalize_notifiers(const GClosure& closure) {
  return {closure.notifiers + 2 * std::size_t{closure.n_guards}, closure.n_fnotifiers};
}

}  // namespace gsig::host
