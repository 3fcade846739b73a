// Wraps the function in which GIO waits for a "cancelled" handler. The functions that call it would
// not do, since bindings look those up in libgio itself.

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

constinit Next<void(void*, void*)> next_cond_wait{"g_cond_wait", kGlib};

}  // namespace

GSIGNAL_EXPORT void g_cond_wait(void* condition, void* mutex) {
  const auto began = gsignal_hooks.wait_began.load();
  if (began == nullptr || !began(condition, mutex, __builtin_return_address(0)))
    next_cond_wait.get()(condition, mutex);
}

}  // namespace gsig::observe
