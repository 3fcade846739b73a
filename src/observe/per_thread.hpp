// The calling thread's own T. Unlike a thread_local object, it still works when the program emits
// from atexit() or from a thread's destructors.
#pragma once

#include <pthread.h>

namespace gsig::observe {

template <typename T>
[[gnu::tls_model("initial-exec")]] inline constinit thread_local T* own_state = nullptr;

template <typename T>
[[gnu::cold, gnu::noinline]] T& make_own_state() {
  static const pthread_key_t cleanup = [] {
    pthread_key_t created{};
    pthread_key_create(&created, [](void* state) {
      own_state<T> = nullptr;
      delete static_cast<T*>(state);
    });
    return created;
  }();
  own_state<T> = new T;
  pthread_setspecific(cleanup, own_state<T>);
  return *own_state<T>;
}

template <typename T>
[[nodiscard]] T& per_thread() {
  return own_state<T> != nullptr ? *own_state<T> : make_own_state<T>();
}

}  // namespace gsig::observe
