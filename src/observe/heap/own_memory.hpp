// The module's operator new. The module's tables point to every instance and all data, so a survey
// must tell its blocks from the program's: each starts with a tag.
//
// Invariant: in a copy of the process nothing comes from malloc(), which is being examined, and
// whose locks may belong to threads that the copy lacks.
#pragma once

#include <cstdint>

namespace gsig::observe::heap {

// `start` is that of one of malloc's blocks.
[[nodiscard]] bool is_own_block(std::uintptr_t start);

// For the copy, which has one thread.
void allocate_from_pages(bool is_wanted = true);

}  // namespace gsig::observe::heap
