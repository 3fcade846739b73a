// The checks and the collectors. Each start() adds its listeners to the runtime's events.
#pragma once

#include "observe/runtime/runtime.hpp"

namespace gsig::observe {

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument names a namespace.
#define GSIGNAL_KIND(name)      \
  namespace checks::name {      \
  void start(Runtime& runtime); \
  }
#include "protocol/kinds.def"
#undef GSIGNAL_KIND

namespace collectors::census {
void start(Runtime& runtime);
}
namespace collectors::coverage {
void start(Runtime& runtime);
}
namespace collectors::leak_requests {
void start(Runtime& runtime);
}
namespace collectors::profile {
void start(Runtime& runtime);
}
namespace collectors::stalls {
void start(Runtime& runtime);  // After the profile, whose rows and times it reads.
}
namespace collectors::trace {
void start(Runtime& runtime);
}
namespace collectors::unused {
void start(Runtime& runtime);
}

// Feeds the events of main loops, if anyone listens to them.
void watch_main_loops(Runtime& runtime);
[[nodiscard]] bool is_in_main_loop(const StackFrame& frame);

// A listener lives as long as the process. Its constructor chooses its events.
template <typename Listener>
void start_listener(Runtime& runtime) {
  [[maybe_unused]] static const Listener* const listener = new Listener{runtime};
}

}  // namespace gsig::observe
