// One emission calls the same function with the same data twice, through two handlers.

#include "observe/runtime/listeners.hpp"
#include "observe/state/twins.hpp"

namespace gsig::observe::checks::duplicate_handler {
namespace {

// From this many on, it is handler-growth's finding.
constexpr std::size_t kPile = 32;

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    follow_twins(runtime);
    runtime.events.twin_connected.listen(this, &Check::connected);
    runtime.events.twin_disconnected.listen(this, &Check::disconnected);
    runtime.events.call_began.listen(this, &Check::call_began);
  }

 private:
  struct Call {
    unsigned emission = 0;
    gulong handler = 0;
    record::Ref<record::Stack> connected;
  };

  // The live handlers that are the same.
  struct Group {
    std::size_t handlers = 0;
    const LiveHandler* first = nullptr;  // Null once it is disconnected.
    Call latest;
    record::Finding* finding = nullptr;
    bool is_pile = false;
  };

  // To run both before and after the class handler is a choice.
  static Key<5> sameness_of(const LiveHandler& handler) {
    return key(handler.instance, handler.signal_id, handler.detail, handler.identity,
               word(handler.after) * 2 + word(handler.swapped));
  }

  void connected(const LiveHandler& handler) {
    Group& group = groups_[sameness_of(handler)];
    if (++group.handlers == 1) {
      group.first = &handler;
      return;
    }
    // Relaxed: the mark only says to look, and looking takes the lock.
    handler.may_be_duplicate.store(true, std::memory_order_relaxed);
    if (group.first != nullptr)
      group.first->may_be_duplicate.store(true, std::memory_order_relaxed);
    group.is_pile = group.is_pile || group.handlers >= kPile;
    if (group.finding != nullptr && group.is_pile)
      group.finding->is_withdrawn = true;
  }

  void disconnected(const LiveHandler& handler) {
    const auto group = groups_.find(sameness_of(handler));
    if (--group->second.handlers == 0)
      groups_.erase(group);
    else if (group->second.first == &handler)
      group->second.first = nullptr;
  }

  void call_began(const Level& call) {
    if (call.handler != nullptr && call.handler->may_be_duplicate.load(std::memory_order_relaxed))
        [[unlikely]]
      compare_with_latest_call(*call.handler);
  }

  [[gnu::noinline]] void compare_with_latest_call(const LiveHandler& handler) {
    Level& emission = *runtime_.thread().emissions.innermost_emission();
    const Runtime::Lock lock{runtime_};
    const auto found = groups_.find(sameness_of(handler));
    if (found == groups_.end())
      return;
    Group& group = found->second;
    if (group.is_pile || group.finding != nullptr) {
      handler.may_be_duplicate.store(false, std::memory_order_relaxed);
      return;
    }
    if (emission.serial == 0)
      emission.serial = ++emissions_;
    const Call earlier = std::exchange(group.latest, {emission.serial, handler.id, handler.stack});
    // An emission that restarts calls one handler again.
    if (earlier.emission == emission.serial && earlier.handler != handler.id && group.handlers > 1)
      group.finding = &raise(handler, earlier);
  }

  record::Finding& raise(const LiveHandler& handler, const Call& earlier) {
    return runtime_.findings.raise(record::Kind::duplicate_handler,
                                   key(handler.stack, handler.signal, handler.callee),
                                   [&](Evidence& evidence) {
                                     evidence.about(handler)
                                         .place("connected", handler.stack)
                                         .place("first connected", earlier.connected)
                                         .place("emitted", runtime_.here());
                                   });
  }

  Runtime& runtime_;
  Table<5, Group> groups_;
  unsigned emissions_ = 0;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::duplicate_handler
