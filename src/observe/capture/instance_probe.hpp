// Tells whether an address that may be anything is that of an instance.
//
// Invariant: the module's lock is held.
#pragma once

#include <glib-object.h>

#include <cstdint>
#include <unordered_set>

namespace gsig::observe {

class InstanceProbe {
 public:
  // 0 if it is not. It takes two system calls.
  [[nodiscard]] GType type_at(std::uintptr_t address);

 private:
  [[nodiscard]] bool is_instantiatable(GType doubtful);
  void learn(GType root);

  // GLib would follow a false GType as a pointer, so only those that it has listed are trusted.
  std::unordered_set<GType> types_;
  guint serial_ = 0;
};

}  // namespace gsig::observe
