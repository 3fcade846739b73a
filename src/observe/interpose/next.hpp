// What the wrappers share: the hooks, and the way to the function that each wraps.
#pragma once

#include <dlfcn.h>

#include <atomic>

#include "observe/interpose/hooks.hpp"

#define GSIGNAL_EXPORT extern "C" [[gnu::visibility("default")]]

GSIGNAL_EXPORT gsig::observe::Hooks gsignal_hooks;

namespace gsig::observe {

// The next definition of a function, which may be another wrapper's.
template <typename Function>
class Next {
 public:
  explicit constexpr Next(const char* name) : name_{name} {}

  Function* get() {
    if (function_ == nullptr) [[unlikely]]
      function_ = reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name_));
    return function_;
  }

 private:
  const char* name_;
  std::atomic<Function*> function_ = nullptr;
};

}  // namespace gsig::observe
