// Owners of a handler's connection and of a block.
//
// Invariants:
//  - Neither keeps the instance alive, and neither touches one that has died, on any thread.
//  - GLib clears weak references before an object's last dispose, which may still emit. A handler
//    cannot be reached through its instance then, so it is also silenced directly.
//  - Modules that were built with different releases of these headers share these classes, and
//    Slot, so their layouts are fixed.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <memory>
#include <utility>

#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/weak_object.hpp>

namespace gsig::inline v1 {
namespace internal {

// What a handler shares with its Connection. Its address is the handler's data.
struct Link {
  Link(gpointer object, guint signal) : instance(WeakObject::of(object)), signal_id(signal) {}

  // Matching is silent about a handler that has gone, where disconnecting by id would complain.
  void disconnect_from(gpointer live_instance) {
    g_signal_handlers_disconnect_matched(
        live_instance, static_cast<GSignalMatchType>(G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DATA),
        signal_id, 0, nullptr, nullptr, this);
  }

  std::atomic<unsigned> silenced{0};
  std::shared_ptr<WeakObject> instance;
  guint signal_id;
  gulong id = 0;
};

}  // namespace internal

// Disconnects its handler when it is destroyed or assigned to. Like any value, one Connection is
// changed by one thread at a time.
class [[nodiscard]] Connection {
 public:
  Connection() = default;
  explicit Connection(std::shared_ptr<internal::Link> link) : link_(std::move(link)) {}
  Connection(Connection&&) noexcept = default;
  Connection& operator=(Connection&& other) noexcept {
    Connection taken(std::move(other));
    link_.swap(taken.link_);
    return *this;
  }
  ~Connection() { disconnect(); }

  // As in C, this does not wait for a call that is running on another thread.
  void disconnect() noexcept {
    const auto link = std::exchange(link_, nullptr);
    if (!link)
      return;
    ++link->silenced;
    if (const auto instance = link->instance->lock())
      link->disconnect_from(instance.get());
  }

  // Leaves the handler connected for the life of the instance, and returns its id.
  gulong release() noexcept {
    const auto link = std::exchange(link_, nullptr);
    return link ? link->id : 0;
  }

  // For the C API. 0 if this holds nothing, as after a failed connect.
  [[nodiscard]] gulong id() const noexcept { return link_ ? link_->id : 0; }

  [[nodiscard]] bool connected() const noexcept {
    if (!link_)
      return false;
    const auto instance = link_->instance->lock();
    return instance && g_signal_handler_is_connected(instance.get(), link_->id);
  }
  explicit operator bool() const noexcept { return connected(); }

 private:
  friend class Blocker;
  friend class ConnectionGroup;
  std::shared_ptr<internal::Link> link_;
};

// Blocks a handler until the end of the scope. The handler or its instance may go meanwhile.
class Blocker {
 public:
  [[nodiscard]] explicit Blocker(const Connection& connection) : link_(connection.link_) {
    if (!link_)
      return;
    ++link_->silenced;
    if_connected(g_signal_handler_block);
  }

  // For a handler that was connected in C.
  [[nodiscard]] Blocker(gpointer instance, gulong handler_id) {
    if (!internal::check_object("gsig::Blocker", instance))
      return;
    link_ = std::make_shared<internal::Link>(instance, 0);
    link_->id = handler_id;
    ++link_->silenced;
    g_signal_handler_block(instance, handler_id);
  }

  Blocker(const Blocker&) = delete;
  Blocker& operator=(const Blocker&) = delete;

  ~Blocker() {
    if (!link_)
      return;
    --link_->silenced;
    if_connected(g_signal_handler_unblock);
  }

 private:
  void if_connected(void (*act)(gpointer, gulong)) const {
    const auto instance = link_->instance->lock();
    if (instance && g_signal_handler_is_connected(instance.get(), link_->id))
      act(instance.get(), link_->id);
  }

  std::shared_ptr<internal::Link> link_;
};

}  // namespace gsig::inline v1
