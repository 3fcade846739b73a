// Ends the handlers of an object given to g_signal_connect_object(), which is being disposed of.
//
// A call on another thread may have chosen such a handler and have yet to reference the object. Its
// emission then gets a reference now, so the object lives until the call returns.
//
// If it was the object's last reference that went, any call's reference revives it. That is sound
// from GLib 2.80. An older host still uses a revived object after giving up its own reference,
// while the call may be freeing it. Only there, and only then, does a disposal wait for the calls:
// for 50 ms in all, since they may be waiting for the caller.
#pragma once

#include <glib-object.h>

#include "base/vector.hpp"
#include "registry/signal.hpp"

namespace gsig {

class Disposal {
 public:
  explicit Disposal(GObject* object) : object_(object) {}

  // Does nothing to a handler that is gone already, but minds its calls.
  void remove(GTypeInstance* instance, HandlerId id);
  // After the last removal.
  void finish() const;

 private:
  struct Running {
    GTypeInstance* instance;
    HandlerId id;
  };

  template <typename Visitor>
  void for_each_call(Visitor visit) const;
  [[nodiscard]] bool must_wait() const;

  GObject* object_;
  Vector<Running, 2> running_elsewhere_;
};

}  // namespace gsig
