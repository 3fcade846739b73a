#include "observe/state/twins.hpp"

#include "observe/runtime/flat_table.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe {
namespace twins {
namespace {

class Follower {
 public:
  explicit Follower(Runtime& runtime) : events_{runtime.events} {
    runtime.events.connected.listen(this, &Follower::connected);
    runtime.events.disconnected.listen(this, &Follower::disconnected);
  }

 private:
  // The live handlers with one key.
  struct Group {
    std::size_t handlers = 0;
    const LiveHandler* untold = nullptr;  // The first, until a second comes.
  };

  static Key<1> hash_of(const LiveHandler& handler) {
    return key(HashWords{}(twin_key_of(handler)));
  }

  void connected(const LiveHandler& handler) {
    Group& group = groups_[hash_of(handler)];
    if (++group.handlers == 1) [[likely]] {
      group.untold = &handler;
      return;
    }
    if (const LiveHandler* first = std::exchange(group.untold, nullptr))
      events_.twin_connected(*first);
    events_.twin_connected(handler);
  }

  void disconnected(const LiveHandler& handler, Removal /*why*/, pid_t /*running_on*/) {
    const Key<1> hash = hash_of(handler);
    Group& group = *groups_.find(hash);
    if (group.untold == nullptr)
      events_.twin_disconnected(handler);
    if (--group.handlers == 0)
      groups_.erase(hash);
  }

  const Events& events_;
  FlatTable<1, Group> groups_;
};

}  // namespace
}  // namespace twins

void follow_twins(Runtime& runtime) { start_listener<twins::Follower>(runtime); }

}  // namespace gsig::observe
