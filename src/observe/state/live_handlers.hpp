// The one table of the process's handlers, and its mirror in the shared file.
//
// Invariants:
//  - The module's lock is held.
//  - A LiveHandler stays where it is until it has been released. The engine releases none while it
//    runs, so a call may read its handler without the lock.
//  - A handler's connect, disconnect and release may be told by three threads, in any order.
//  - The mirror has the handlers that this process connected, and none that it has inherited.
#pragma once

#include <unordered_map>
#include <vector>

#include "handlers/description.hpp"
#include "observe/capture/recorder.hpp"
#include "observe/state/borrowed.hpp"
#include "protocol/handlers.hpp"

namespace gsig::observe {

// A handler as it was connected. None of this changes.
struct Connection : HandlerDescription {
  GType type = 0;  // Of the instance.
  Target target;
  record::Ref<record::Signal> signal;
  record::Ref<record::Callee> callee;
  record::Ref<record::Stack> stack;
  // Equal for handlers that call the same function with the same data, in any language.
  std::uintptr_t identity = 0;
  bool has_closure_notifiers = false;  // Its closure has guards, or tells when it is finalized.
  // As in Callable. For a C function they are the callback and its data.
  std::uintptr_t function = 0;
  std::uintptr_t receiver = 0;
  Language* language = nullptr;  // Null for a C function, or a binding that is not understood.
};

struct LiveHandler : Connection {
  [[nodiscard]] bool is_live() const { return is_connected && !is_disconnected; }

  record::HandlerGroup* group = nullptr;
  record::Handler* slot = nullptr;
  mutable std::vector<Borrowed> borrowed;  // See handler_data.hpp.
  bool is_connected = false;
  bool is_disconnected = false;
  bool is_released = false;

  // At the connect: the references to the instance, and to data that g_object_unref() is to
  // release. They are 0 for what is no GObject, and stop at 255.
  std::uint8_t instance_references = 0;
  std::uint8_t data_references = 0;
  record::Nanoseconds time = 0;  // Good to a few milliseconds.

  // What single listeners note, so that a call finds it without the lock.
  mutable std::atomic<bool> may_be_duplicate = false;
  mutable std::atomic<bool> may_have_dead_detail = false;
  mutable std::atomic<bool> belongs_to_main_thread = false;
};

class LiveHandlers {
 public:
  LiveHandlers(const SharedFile& file, Recorder& recorder) : file_{file}, recorder_{recorder} {}

  // Null if another thread has disconnected the handler already.
  LiveHandler* connect(const Connection& connection);
  void disconnect(gulong id);
  void release(gulong id);

  // Null unless the handler is connected.
  [[nodiscard]] LiveHandler* find(gulong id);
  // Also finds one that is disconnected and still running.
  [[nodiscard]] LiveHandler* find_unreleased(gulong id);

  // In no particular order.
  template <typename Visit>
  void for_each(Visit visit) const {
    for (const auto& [id, handler] : handlers_) {
      if (handler.is_live())
        visit(handler);
    }
  }

  [[nodiscard]] gulong newest_id() const { return newest_id_; }
  [[nodiscard]] bool is_inherited(gulong id) const { return id <= newest_inherited_id_; }
  void forked();
  // The mirror keeps the handlers that it has now, even when they are disconnected.
  void freeze_mirror() { newest_frozen_id_ = newest_id_; }

 private:
  void mirror(LiveHandler& handler);
  void forget_if_over(gulong id, const LiveHandler& handler);

  const SharedFile& file_;
  Recorder& recorder_;
  std::unordered_map<gulong, LiveHandler> handlers_;
  FlatTable<3, record::HandlerGroup*> groups_;
  std::vector<record::Handler*> free_slots_;
  gulong newest_id_ = 0;
  gulong newest_inherited_id_ = 0;
  gulong newest_frozen_id_ = 0;
};

}  // namespace gsig::observe
