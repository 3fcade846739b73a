// Names a function of this process, for a message. It reads the file's symbol table, since most
// callbacks are static and dladdr() knows only exported names.
#pragma once

#include <glib-object.h>

namespace gsig {

// Such as "on_changed", or "libapp.so+0x1a40" in a stripped file. The caller frees it.
[[nodiscard]] gchar* function_name(GCallback function);

// The name of the file that holds the function, without its directory. The caller frees it.
[[nodiscard]] gchar* module_name(GCallback function);

}  // namespace gsig
