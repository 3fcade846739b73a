// The same function and data are connected to one instance again and again.

#include "observe/checks/handler_growth.hpp"

#include <algorithm>

#include "observe/runtime/listeners.hpp"
#include "observe/state/twins.hpp"

namespace gsig::observe::checks::handler_growth {
namespace {

// A binding's closure starts with the function. GJS has its context first.
std::uintptr_t function_object_of(const LiveHandler& handler) {
  const auto* words = reinterpret_cast<const std::uintptr_t*>(handler.closure + 1);
  return words[handler.language->has_context() ? 1 : 0];
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    follow_twins(runtime);
    runtime.events.twin_connected.listen(this, &Check::connected);
    runtime.events.twin_disconnected.listen(this, &Check::disconnected);
  }

 private:
  struct Duplicates {
    std::size_t handlers = 0;
    record::Finding* finding = nullptr;
    std::uintptr_t function = 0;  // The newest handler's, in a script.
    bool has_lambdas = false;     // They have the same code, and are different objects.
  };

  void connected(const LiveHandler& handler) {
    Duplicates& group = groups_[twin_key_of(handler)];
    if (may_be_a_lambda(handler) && handler.language != nullptr) {
      const std::uintptr_t earlier = std::exchange(group.function, function_object_of(handler));
      group.has_lambdas = group.has_lambdas || (earlier != 0 && earlier != group.function);
    }
    if (++group.handlers < (group.has_lambdas ? kLimitOfLambdas : kLimit))
      return;
    if (group.finding == nullptr)
      group.finding = &runtime_.findings.raise(
          record::Kind::handler_growth, key(handler.stack, handler.signal_id, handler.callee),
          [&](Evidence& evidence) {
            evidence.about(handler).place("connected", handler.stack).amount = group.handlers;
          });
    group.finding->amount = std::max<std::uint64_t>(group.finding->amount, group.handlers);
  }

  void disconnected(const LiveHandler& handler) {
    const auto group = groups_.find(twin_key_of(handler));
    if (--group->second.handlers == 0)
      groups_.erase(group);
  }

  Runtime& runtime_;
  Table<4, Duplicates> groups_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::handler_growth
