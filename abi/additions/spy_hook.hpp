// The emission hook of a signal, which all the spies of that signal share.
//
// When passing through, a hook is never removed. Newer versions of GLib lose track of one that is
// removed while another thread is calling it. Sharing keeps what stays to one for each signal.
#pragma once

#include "abi/additions/recorder.hpp"

namespace gsig::spy_hook {

// The caller keeps the recorder alive until leave() has returned.
void join(Recorder& recorder);
void leave(Recorder& recorder);

}  // namespace gsig::spy_hook
