// Finds an interpreter's functions in the running process, so that no header of its is needed.
#pragma once

#include <dlfcn.h>

#include <initializer_list>

namespace gsig::observe {

class Symbols {
 public:
  explicit Symbols(void* library) : library_{library} {}

  // By the first of its names that exists. Null if none does.
  template <typename T>
  [[nodiscard]] T* optional(std::initializer_list<const char*> names) const {
    for (const char* name : names) {
      if (void* address = dlsym(library_, name))
        return reinterpret_cast<T*>(address);
    }
    return nullptr;
  }

  template <typename T, typename... Names>
  [[nodiscard]] T* required(Names... names) {
    T* found = optional<T>({names...});
    is_complete_ = is_complete_ && found != nullptr;
    return found;
  }

  // Whether all that were required exist.
  [[nodiscard]] bool is_complete() const { return is_complete_; }

 private:
  void* library_;
  bool is_complete_ = true;
};

}  // namespace gsig::observe
