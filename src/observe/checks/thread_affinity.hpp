// Which threads an instance may emit on, as far as its type tells.
#pragma once

#include <glib-object.h>

#include <cstdint>

namespace gsig::observe {

enum class Affinity : std::uint8_t {
  unknown,
  widget,       // Only GTK's thread.
  model,        // Any one thread, until GTK's thread listens to it.
  application,  // As unknown. Its emissions are its main loop's, although no source makes them.
  any,          // It emits on other threads by design.
};

// It goes by the names of the type, its ancestors and its interfaces.
[[nodiscard]] Affinity affinity_of(GType type);

}  // namespace gsig::observe
