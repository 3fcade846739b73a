#include "abi/routes.hpp"

#include <dlfcn.h>

#include <array>
#include <atomic>

extern "C" [[gnu::visibility("hidden")]] std::array<gsig::Route, gsig::host::kFunctionCount>
    gsig_routes;

namespace gsig {

std::size_t function_of(const Route* route) {
  return static_cast<std::size_t>(route - gsig_routes.data());
}

host::FunctionTable next_definitions(const host::FunctionTable& host) {
  host::FunctionTable next = host;
  for (std::size_t i = 0; i < host::kFunctionCount; ++i) {
    if (void* address = dlsym(RTLD_NEXT, host::kFunctionNames[i]))
      next.addresses[i] = address;
    else
      dlerror();  // The host comes before us. The program must not find our error.
  }
  return next;
}

void set_routes(const host::FunctionTable& destinations) {
  // Release: a thread that takes a route must see the engine that it leads to.
  for (std::size_t i = 0; i < host::kFunctionCount; ++i)
    std::atomic_ref{gsig_routes[i]}.store(destinations.addresses[i], std::memory_order_release);
}

}  // namespace gsig
