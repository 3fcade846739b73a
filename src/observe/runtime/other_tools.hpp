// The tools that the module steps aside for.
#pragma once

namespace gsig::observe {

// A sanitizer or valgrind. The first call takes the loader's lock, so it comes at start-up.
[[nodiscard]] bool has_memory_checker();
[[nodiscard]] bool is_debugged();

}  // namespace gsig::observe
