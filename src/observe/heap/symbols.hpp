// Finds a function or a variable of an interpreter. It takes the loader's lock, so it is for the
// copy, or for when the module's lock is open.
#pragma once

#include <dlfcn.h>

namespace gsig::observe::heap {

template <typename Symbol>
[[nodiscard]] Symbol* find_symbol(const char* name) {
  return reinterpret_cast<Symbol*>(dlsym(RTLD_DEFAULT, name));
}

}  // namespace gsig::observe::heap
