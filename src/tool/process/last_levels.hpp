// Tells from the mirror alone what a process was inside when a POSIX signal ended it. That is for
// a process that could not say so itself: after SIGKILL, under a sanitizer, or with a wrecked heap.
#pragma once

#include <span>

#include "tool/model/recording.hpp"

namespace gsig::tool {

// Adds an observation of the kind `ended-in-signal`, unless `threads` is empty. They are all of one
// process. Nothing tells which of them the signal came to, or where each was. A `signal` of 0
// stands for the exit status of a panic of Rust.
void observe_last_levels(std::span<const OpenThread* const> threads, int signal,
                         Recording& recording);

}  // namespace gsig::tool
