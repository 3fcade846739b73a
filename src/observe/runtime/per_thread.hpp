// The calling thread's own T. Unlike a thread_local object, it still works when the program emits
// from atexit() or from a thread's destructors.
#pragma once

#include <pthread.h>

namespace gsig::observe {

// Null until the thread has asked for it.
template <typename T>
[[gnu::tls_model("initial-exec")]] inline constinit thread_local T* own_state = nullptr;

template <typename T>
[[nodiscard]] pthread_key_t cleanup_key() {
  static const pthread_key_t cleanup = [] {
    pthread_key_t created{};
    pthread_key_create(&created, [](void* state) {
      delete static_cast<T*>(state);
      own_state<T> = nullptr;
    });
    return created;
  }();
  return cleanup;
}

template <typename T, typename... Arguments>
[[gnu::cold, gnu::noinline]] T& make_own_state(Arguments&... arguments) {
  own_state<T> = new T{arguments...};
  pthread_setspecific(cleanup_key<T>(), own_state<T>);
  return *own_state<T>;
}

// The arguments are for the constructor.
template <typename T, typename... Arguments>
[[nodiscard]] T& per_thread(Arguments&... arguments) {
  return own_state<T> != nullptr ? *own_state<T> : make_own_state<T>(arguments...);
}

// Forgets the thread's T without destroying it.
template <typename T>
void disown_state() {
  if (own_state<T> != nullptr)
    pthread_setspecific(cleanup_key<T>(), nullptr);
  own_state<T> = nullptr;
}

}  // namespace gsig::observe
