#include "observe/state/live_handlers.hpp"

#include <algorithm>

#include "protocol/clock.hpp"

namespace gsig::observe {
namespace {

// Relaxed: only the holder of the module's lock writes, and a count publishes nothing else.
void set_count(record::Counter& counter, std::uint64_t value) {
  counter.store(value, std::memory_order_relaxed);
}

std::uint8_t references_to(gpointer object) {
  return std::min(std::atomic_ref{static_cast<GObject*>(object)->ref_count}.load(), 255U);
}

// What a search for leaks compares with later.
void note_circumstances(LiveHandler& handler) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  handler.time = static_cast<record::Nanoseconds>(time.tv_sec) * kSecond + time.tv_nsec;
  if ((handler.destroy != nullptr || handler.closure != nullptr) && G_IS_OBJECT(handler.instance))
    handler.instance_references = references_to(handler.instance);
  if (word(handler.destroy) == word(&g_object_unref) && handler.data != nullptr)
    handler.data_references = references_to(handler.data);
}

}  // namespace

LiveHandler* LiveHandlers::connect(const Connection& connection) {
  record::Counter& connections = recorder_.process().connections;
  set_count(connections, connections + 1);
  newest_id_ = std::max(newest_id_, connection.id);
  LiveHandler& handler = handlers_[connection.id];
  static_cast<Connection&>(handler) = connection;
  handler.is_connected = true;
  if (handler.is_disconnected) {
    forget_if_over(connection.id, handler);
    return nullptr;
  }
  note_circumstances(handler);
  mirror(handler);
  return &handler;
}

void LiveHandlers::mirror(LiveHandler& handler) {
  handler.group = groups_.get(key(handler.signal, handler.callee, handler.stack), [&] {
    return &recorder_.publish<record::HandlerGroup>([&](record::HandlerGroup& group) {
      group.signal = handler.signal;
      group.callee = handler.callee;
      group.connected = handler.stack;
    });
  });
  set_count(handler.group->live, handler.group->live + 1);
  set_count(handler.group->peak, std::max<std::uint64_t>(handler.group->peak, handler.group->live));

  if (free_slots_.empty()) {
    for (record::Handler& slot : recorder_.publish<record::HandlerBlock>([](auto&) {}).slots) {
      free_slots_.push_back(&slot);
    }
  }
  handler.slot = free_slots_.back();
  free_slots_.pop_back();
  handler.slot->instance = word(handler.instance);
  handler.slot->group = file_.ref(handler.group);
  // Release: a reader that sees the id sees the members above.
  handler.slot->id.store(handler.id, std::memory_order_release);
}

void LiveHandlers::disconnect(gulong id) {
  LiveHandler& handler = handlers_[id];
  if (handler.is_live() && handler.slot != nullptr && id > newest_frozen_id_) {
    set_count(handler.group->live, handler.group->live - 1);
    set_count(handler.slot->id, 0);
    free_slots_.push_back(std::exchange(handler.slot, nullptr));
  }
  handler.is_disconnected = true;
  forget_if_over(id, handler);
}

void LiveHandlers::release(gulong id) {
  LiveHandler& handler = handlers_[id];
  handler.is_released = true;
  forget_if_over(id, handler);
}

void LiveHandlers::forget_if_over(gulong id, const LiveHandler& handler) {
  if (handler.is_connected && handler.is_disconnected && handler.is_released)
    handlers_.erase(id);
}

LiveHandler* LiveHandlers::find(gulong id) {
  LiveHandler* handler = find_unreleased(id);
  return handler != nullptr && handler->is_live() ? handler : nullptr;
}

LiveHandler* LiveHandlers::find_unreleased(gulong id) {
  const auto found = handlers_.find(id);
  return found != handlers_.end() && found->second.is_connected ? &found->second : nullptr;
}

void LiveHandlers::forked() {
  newest_inherited_id_ = newest_id_;
  groups_.clear();
  free_slots_.clear();
  for (auto& [id, handler] : handlers_) {
    handler.group = nullptr;
    handler.slot = nullptr;
  }
}

}  // namespace gsig::observe
