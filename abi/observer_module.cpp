#include "abi/observer_module.hpp"

#include <dlfcn.h>

#include "abi/additions/queued.hpp"
#include "abi/say.hpp"
#include "handlers/record_table.hpp"
#include "host/closure.hpp"
#include "host/object.hpp"
#include "registry/registry.hpp"

namespace gsig {
namespace {

GClosureMarshal closure_marshaller(const GClosure* closure) {
  const GClosureMarshal meta = host::meta_marshal(closure);
  return meta != nullptr ? meta : closure->marshal;
}

GCallback callback_behind(const GClosure* closure) {
  const bool is_c =
      is_queued_stand_in(closure) || closure_marshaller(closure) == g_cclosure_marshal_generic;
  return is_c ? reinterpret_cast<GCallback>(reinterpret_cast<const GCClosure*>(closure)->callback)
              : nullptr;
}

GClosureMarshal signal_marshaller(guint signal_id) {
  return find_signal(signal_id)->plan.marshaller;
}

void want_notify(GObject* object) { Instance(&object->g_type_instance, true).want_notify(); }

const void* record_of(const GTypeInstance* instance) { return records.address_of_record(instance); }

constexpr EngineQueries kEngineQueries{callback_behind, closure_marshaller, signal_marshaller,
                                       want_notify, record_of};

}  // namespace

void load_observer_module(const char* path, const host::Outcome& attached) {
  void* module = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  void* create = module != nullptr ? dlsym(module, "gsignal_observer_create") : nullptr;
  if (create == nullptr)
    say("cannot load GSIGNAL_OBSERVER: ", dlerror());
  else if (attached)
    observer = reinterpret_cast<decltype(&gsignal_observer_create)>(create)(&kEngineQueries);
  else if (void* tell = dlsym(module, "gsignal_observer_not_attached"))
    reinterpret_cast<decltype(&gsignal_observer_not_attached)>(tell)(attached.reason());
}

}  // namespace gsig
