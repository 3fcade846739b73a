// What the checks know of each live handler, and of those that were removed.
//
// Invariants:
//  - The recorder's lock is held.
//  - Memory follows the live handlers. Of the removed ones it keeps the most recent, and the last
//    from each place that connects, so that a busy place cannot push out a quiet one.
#pragma once

#include <deque>
#include <vector>

#include "handlers/observer.hpp"
#include "observe/recorder.hpp"

namespace gsig::observe {

struct Connection {
  gulong id = 0;
  GTypeInstance* instance = nullptr;
  GType type = 0;
  guint signal_id = 0;
  GQuark detail = 0;
  record::Ref<record::Callee> callee;
  record::Ref<record::Stack> stack;

  // Fills in what every finding about this handler tells.
  void describe(Recorder& recorder, record::Finding& finding) const {
    finding.signal = recorder.signal(type, signal_id, detail);
    finding.callee = callee;
    finding.instance = word(instance);
    finding.handler_id = id;
  }

  [[nodiscard]] record::Event event() const { return {record::Role::connected, stack, {}}; }
};

// Something that handlers have as their data. A new thing at the same address is another Data.
struct Data {
  gpointer address = nullptr;
  std::size_t handlers = 0;
  GType type = 0;  // Known once it has been swept as an object.
  record::Ref<record::Stack> death;
  bool is_dead = false;
};

// Identical connections on one instance.
struct Pile {
  std::size_t handlers = 0;
  record::Finding* finding = nullptr;
};

struct LiveHandler : Connection {
  Data* data = nullptr;  // Null if nothing can leave it dangling.
  std::pair<const Key<5>, Pile>* pile = nullptr;
  bool is_released = false;         // The program is told when the handler's data may be freed.
  std::uintptr_t self_release = 0;  // The destroy notifier that is given the instance itself.
  const GClosure* closure = nullptr;
  record::Finding* dead_detail = nullptr;
  bool is_detail_in_doubt = false;

  void acquit_detail() {
    is_detail_in_doubt = false;
    if (dead_detail != nullptr)
      dead_detail->withdrawn = true;
  }
};

struct RemovedHandler : Connection {
  Removal why = Removal::by_id;
  record::Ref<record::Stack> removal;
};

class HandlerBook {
 public:
  // `identity` stands for the callback of a closure that has none in C. Null if another thread
  // has removed the handler already.
  LiveHandler* add(const HandlerDescription& handler, const Connection& connection,
                   std::uintptr_t identity);
  void remove(gulong id, Removal why, record::Ref<record::Stack> where);

  // Each is null if there is none.
  [[nodiscard]] const LiveHandler* find(gulong id) const;
  [[nodiscard]] LiveHandler* find(gulong id);
  [[nodiscard]] const RemovedHandler* find_removed(gulong id) const;
  [[nodiscard]] Data* find_data(gpointer address);

  void bury(Data& data);
  // Needs no lock.
  [[nodiscard]] bool has_dead_data() const { return dead_data_ != 0; }

  [[nodiscard]] const auto& live() const { return live_; }
  [[nodiscard]] auto& live() { return live_; }
  [[nodiscard]] gulong newest_id() const { return newest_id_; }

 private:
  void remember(const RemovedHandler& handler);
  void release(Data& data);

  std::unordered_map<gulong, LiveHandler> live_;
  std::unordered_map<gpointer, Data*> living_data_;  // A Data belongs to its handlers.
  Table<5, Pile> piles_;
  std::deque<RemovedHandler> recently_removed_;
  Table<2, RemovedHandler> last_removed_;
  std::vector<gulong> removed_early_;
  std::atomic<std::size_t> dead_data_ = 0;
  gulong newest_id_ = 0;
};

}  // namespace gsig::observe
