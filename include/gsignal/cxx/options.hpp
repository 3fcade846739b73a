// The ways in which a callable can be connected.
#pragma once

#include <glib-object.h>

#include <memory>
#include <optional>

namespace gsig::inline v1 {

// Whether a handler runs before a G_SIGNAL_RUN_LAST class handler or after it.
enum class Stage { normal = 0, after = G_CONNECT_AFTER };

// Name the members that you need, in this order: `{.once = true, .receiver = window}`.
struct Options {
  Stage stage = Stage::normal;
  // Disconnects just before the first call.
  bool once = false;
  // Queues each call to this context, as gsignal_connect_queued() does.
  GMainContext* context = nullptr;
  // With a context: an emission replaces the call that is still pending.
  bool latest = false;
  // A GObject. Its dispose ends the connection, and each call holds a reference to it.
  gpointer receiver = nullptr;
  // The same for an object in a std::shared_ptr. Once that has gone, the next call disconnects.
  std::optional<std::weak_ptr<const void>> owner = std::nullopt;
};

}  // namespace gsig::inline v1
