#include "abi/observer_module.hpp"

#include <dlfcn.h>

#include "abi/say.hpp"

namespace gsig {

void load_observer_module(const char* path, const host::Outcome& attached) {
  void* module = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  void* create = module != nullptr ? dlsym(module, "gsignal_observer_create") : nullptr;
  if (create == nullptr)
    say("cannot load GSIGNAL_OBSERVER: ", dlerror());
  else if (attached)
    observer = reinterpret_cast<decltype(&gsignal_observer_create)>(create)();
  else if (void* tell = dlsym(module, "gsignal_observer_not_attached"))
    reinterpret_cast<decltype(&gsignal_observer_not_attached)>(tell)(attached.reason());
}

}  // namespace gsig
