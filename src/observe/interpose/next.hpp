// What the wrappers share: the hooks, and the way to the function that each wraps.
#pragma once

#include <dlfcn.h>

#include <atomic>

#include "observe/interpose/hooks.hpp"

#define GSIGNAL_EXPORT extern "C" [[gnu::visibility("default")]]

GSIGNAL_EXPORT gsig::observe::Hooks gsignal_hooks;

namespace gsig::observe {

inline constexpr const char* kGlib = "libglib-2.0.so.0";

void stand_in_for_defaults(SignalAction action);
void restore_default(int number);

// The next definition of a function, which may be another wrapper's.
template <typename Function>
class Next {
 public:
  // Name the `library` of one that the program may have loaded privately, out of RTLD_NEXT's sight.
  explicit constexpr Next(const char* name, const char* library = nullptr)
      : name_{name}, library_{library} {}

  Function* get() {
    if (function_ == nullptr) [[unlikely]]
      function_ = reinterpret_cast<Function*>(find());
    return function_;
  }

 private:
  [[nodiscard, gnu::cold, gnu::noinline]] void* find() const {
    void* next = dlsym(RTLD_NEXT, name_);
    return next != nullptr || library_ == nullptr
               ? next
               : dlsym(dlopen(library_, RTLD_LAZY | RTLD_NOLOAD), name_);
  }

  const char* name_;
  const char* library_;
  std::atomic<Function*> function_ = nullptr;
};

}  // namespace gsig::observe
