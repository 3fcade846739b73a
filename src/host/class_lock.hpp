// Runs a function while holding the lock under which GType initializes classes.
//
// Attaching initializes classes, and a thread that waits for it may be inside a class_init. So
// where there are threads, this lock has to be taken before the one that they wait on.
#pragma once

namespace gsig::host {

// Only the first caller's function is called. Callers on other threads wait until it has returned.
void once_under_class_lock(void (*function)(void* data), void* data);

template <typename Function>
void once_under_class_lock(Function& function) {
  once_under_class_lock([](void* data) { (*static_cast<Function*>(data))(); }, &function);
}

}  // namespace gsig::host
