// Keeps, for each handler that has not been called, the best reason so far.
//
// Invariant: the rows are up to date after every event, so they are right after a crash too.

#include <set>

#include "observe/collectors/skips.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::collectors::unused {
namespace {

using record::Miss;
using record::MissRow;

// The handlers that this thread has called lately, which need the lock no more.
struct Called {
  RecentCache<1, bool, 1024> handlers;
};

// A reason gives way only to one that says more.
int weight_of(Miss miss) {
  switch (miss) {
    case Miss::never_emitted:
      return 0;
    case Miss::other_detail:
      return 1;
    case Miss::connected_late:
      return 2;
    default:
      return 3;
  }
}

class Unused {
 public:
  explicit Unused(Runtime& runtime)
      : runtime_{runtime}, skips_{runtime, [this](Level& emission, const Skip& skip) {
                                    skipped(emission, skip);
                                  }} {
    Events& events = runtime.events;
    events.connected.listen(this, &Unused::connected);
    events.disconnected.listen(this, &Unused::disconnected);
    events.swept.listen(this, &Unused::swept);
    events.emission_began.listen(this, &Unused::emission_began);
    events.call_began.listen(this, &Unused::call_began);
    events.emission_ended.listen(
        [this](Level emission, const auto&) { skips_.emission_ended(emission); });
  }

 private:
  MissRow& row_for(const Skip& skip, record::Ref<record::Signal> emitted = {}) {
    return *intern(
        rows_, key(skip.signal, skip.callee, skip.connected, skip.miss, skip.stopper, skip.cause),
        [&] {
          return &runtime_.recorder.publish<MissRow>([&](MissRow& row) {
            row.signal = skip.signal;
            row.callee = skip.callee;
            row.connected = skip.connected;
            row.miss = skip.miss;
            row.stopper = skip.stopper;
            row.cause = skip.cause;
            row.emitted = emitted;
          });
        });
  }

  static Skip skip_of(const LiveHandler& handler, Miss miss) {
    return {handler.id, handler.signal, handler.callee, handler.stack, miss};
  }

  static void move(MissRow*& from, MissRow& to) {
    ++to.handlers;
    if (from != nullptr)
      --from->handlers;
    from = &to;
  }

  void connected(const LiveHandler& handler) {
    const auto first =
        emitted_.lower_bound(key(handler.instance, handler.signal_id, handler.detail));
    const bool is_late = first != emitted_.end() &&
                         *first == key(handler.instance, handler.signal_id,
                                       handler.detail != 0 ? handler.detail : (*first)[2]);
    move(uncalled_[handler.id],
         row_for(skip_of(handler, is_late ? Miss::connected_late : Miss::never_emitted)));
    skips_.watch(handler);
  }

  void disconnected(const LiveHandler& handler, Removal why, pid_t running_on) {
    const auto node = uncalled_.extract(handler.id);
    if (!node)
      return;
    // The other thread may not have told of its call yet.
    if (running_on != 0)
      return move(node.mapped(), row_for(skip_of(handler, Miss::none)));
    if (node.mapped()->miss != Miss::never_emitted)
      return;
    Skip skip = skip_of(handler, why == Removal::swept ? Miss::instance_died : Miss::disconnected);
    skip.cause = runtime_.here();
    MissRow& row = row_for(skip);
    move(node.mapped(), row);
    if (why == Removal::swept && !row.was_emitted_later)
      bereaved_[handler.signal_id].insert(&row);
  }

  void swept(GTypeInstance* instance) {
    const Runtime::Lock lock{runtime_};
    emitted_.erase(emitted_.lower_bound(key(instance, 0, 0)),
                   emitted_.lower_bound(key(word(instance) + 1, 0, 0)));
  }

  void emission_began(const Level& emission, const EmissionDescription& /*description*/) {
    {
      const Runtime::Lock lock{runtime_};
      emitted_.insert(key(emission.instance, emission.signal_id, emission.detail));
      if (const auto node = bereaved_.extract(emission.signal_id)) {
        for (MissRow* row : node.mapped()) {
          row->was_emitted_later = true;
        }
      }
    }
    skips_.emission_began(emission);
  }

  void call_began(const Level& call) {
    skips_.call_began(*runtime_.thread().emissions.innermost_emission(), call);
    if (call.handler == nullptr)
      return;
    per_thread<Called>().handlers.get(key(call.handler_id), [&] {
      const Runtime::Lock lock{runtime_};
      if (const auto node = uncalled_.extract(call.handler_id))
        move(node.mapped(), row_for(skip_of(*call.handler, Miss::none)));
      skips_.forget(call.handler_id);
      return true;
    });
  }

  void skipped(const Level& emission, const Skip& skip) {
    const Runtime::Lock lock{runtime_};
    const auto found = uncalled_.find(skip.id);
    if (found == uncalled_.end() || skip.miss == Miss::restarted ||
        weight_of(skip.miss) <= weight_of(found->second->miss))
      return;
    const auto emitted =
        skip.miss == Miss::other_detail
            ? runtime_.recorder.signal(emission.type, emission.signal_id, emission.detail)
            : record::Ref<record::Signal>{};
    move(found->second, row_for(skip, emitted));
  }

  Runtime& runtime_;
  Skips skips_;
  Table<6, MissRow*> rows_;
  std::unordered_map<gulong, MissRow*> uncalled_;
  std::set<Key<3>> emitted_;  // The signals and details that each live instance has emitted.
  // By signal: the rows of instances that have died since it was last emitted.
  std::unordered_map<guint, std::set<MissRow*>> bereaved_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Unused>(runtime); }

}  // namespace gsig::observe::collectors::unused
