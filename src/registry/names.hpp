// Signal names, with and without details.
#pragma once

#include <glib-object.h>

#include "registry/resolution.hpp"
#include "registry/signal.hpp"

namespace gsig {

[[nodiscard]] bool is_valid_name(const char* name);

struct ParsedName {
  Signal* signal = nullptr;  // Null if the text is malformed or names no signal of the type.
  GQuark detail = 0;         // Not checked against the signal's flags.
};

// Without `create_quark`, a detail that is not a quark yet counts as no detail.
[[nodiscard]] ParsedName parse_name(const char* text, GType type, bool create_quark);

struct ResolvedName {
  const Resolution* resolution = nullptr;
  GQuark detail = 0;
};

// parse_name() and resolve() in one, remembered for each type and name, and for the first several
// hundred names with a detail. After the first time it takes no lock, unless the detail is
// neither among those nor a recent one.
[[nodiscard]] ResolvedName resolve_name(const char* text, Instance instance);
// Empty if resolve_name() has to be asked. Like known_resolution(), a hit validates the instance.
[[nodiscard]] ResolvedName known_name(const char* text, GType type);

}  // namespace gsig
