#include "observe/capture/instance_probe.hpp"

#include "observe/capture/peek.hpp"
#include "observe/capture/types.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe {

GType InstanceProbe::type_at(std::uintptr_t address) {
  const auto type_class = peek<std::uintptr_t>(address);
  const auto type = type_class ? peek<GType>(*type_class) : std::nullopt;
  return type && is_instantiatable(*type) && word(g_type_class_peek(*type)) == *type_class ? *type
                                                                                           : 0;
}

bool InstanceProbe::is_instantiatable(GType doubtful) {
  if (const guint serial = g_type_get_type_registration_serial();
      serial != serial_ && !types_.contains(doubtful)) {
    serial_ = serial;
    for (GType root = 0; root < g_type_fundamental_next(); root += G_TYPE_MAKE_FUNDAMENTAL(1)) {
      if (G_TYPE_IS_INSTANTIATABLE(root))
        learn(root);
    }
  }
  return types_.contains(doubtful);
}

void InstanceProbe::learn(GType root) {
  types_.insert(root);
  for_each_listed(g_type_children, root, [&](GType child) { learn(child); });
}

}  // namespace gsig::observe
