// Wraps the functions that wait for a "cancelled" handler. Bindings look those up in libgio itself,
// so it also wraps g_cond_wait(), in which GIO waits unless it blocks on the cancellable's lock.

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

constinit Next<void(void*, void*)> next_cond_wait{"g_cond_wait", kGlib};
constexpr const char* kGio = "libgio-2.0.so.0";
constinit Next<void(void*, unsigned long)> next_disconnect{"g_cancellable_disconnect", kGio};
constinit Next<void(void*)> next_reset{"g_cancellable_reset", kGio};

}  // namespace

GSIGNAL_EXPORT void g_cancellable_disconnect(void* cancellable, unsigned long handler_id) {
  if (const auto awaited = gsignal_hooks.cancellable_awaited.load();
      awaited != nullptr && handler_id != 0)
    awaited(cancellable, "g_cancellable_disconnect");
  next_disconnect.get()(cancellable, handler_id);
}

GSIGNAL_EXPORT void g_cancellable_reset(void* cancellable) {
  if (const auto awaited = gsignal_hooks.cancellable_awaited.load())
    awaited(cancellable, "g_cancellable_reset");
  next_reset.get()(cancellable);
}

GSIGNAL_EXPORT void g_cond_wait(void* condition, void* mutex) {
  const auto began = gsignal_hooks.wait_began.load();
  if (began == nullptr || !began(condition, mutex, __builtin_return_address(0)))
    next_cond_wait.get()(condition, mutex);
}

}  // namespace gsig::observe
