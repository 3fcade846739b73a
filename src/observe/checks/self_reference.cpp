// At exit, an instance has as many references as it has handlers that release it.

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "host/finalizers.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::self_reference {
namespace {

// A handler whose destroy notifier is given the instance itself.
struct Holder {
  [[nodiscard]] bool is_plain_unref() const { return notifier == word(&g_object_unref); }

  const LiveHandler* handler;
  std::uintptr_t notifier;
};

// 0 if no notifier of the handler is given the instance.
std::uintptr_t notifier_of_instance(const LiveHandler& handler) {
  if (handler.closure == nullptr)
    return handler.data == handler.instance ? word(handler.destroy) : 0;
  for (const GClosureNotifyData& notifier : host::finalize_notifiers(*handler.closure)) {
    if (notifier.data == handler.instance)
      return word(notifier.notify);
  }
  return 0;
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.disconnected.listen(
        [this](const LiveHandler& handler, Removal, pid_t) { holders_.erase(handler.id); });
    runtime.events.exiting.listen(this, &Check::exiting);
  }

 private:
  void connected(const LiveHandler& handler) {
    const std::uintptr_t notifier = notifier_of_instance(handler);
    if (notifier != 0 && G_IS_OBJECT(handler.instance))
      holders_.emplace(handler.id, Holder{&handler, notifier});
  }

  void exiting() {
    std::map<GTypeInstance*, std::vector<Holder>> by_instance;
    std::set<const GClosure*>
        seen;  // A closure holds one reference, however often it is connected.
    for (const auto& [id, holder] : holders_) {
      if (holder.handler->closure == nullptr || seen.insert(holder.handler->closure).second)
        by_instance[holder.handler->instance].push_back(holder);
    }
    for (auto& [instance, holders] : by_instance) {
      if (!runtime_.handlers.is_inherited(holders.back().handler->id))
        judge(*reinterpret_cast<GObject*>(instance), std::move(holders));
    }
  }

  void judge(GObject& object, std::vector<Holder> holders) {
    const guint references = std::atomic_ref{object.ref_count}.load();
    if (references != holders.size())
      std::erase_if(holders, std::not_fn(&Holder::is_plain_unref));
    if (references != holders.size() || holders.empty())
      return;
    const LiveHandler& first = *holders.front().handler;
    runtime_.findings.raise(record::Kind::self_reference,
                            key(first.stack, holders.back().handler->stack, first.callee),
                            [&](Evidence& evidence) { describe(holders, evidence); });
  }

  // Only its machine code can show whether another notifier than g_object_unref() drops a
  // reference.
  void describe(const std::vector<Holder>& holders, Evidence& evidence) {
    evidence.about(*holders.front().handler).amount = holders.size();
    std::vector<Facts> unproven;
    std::set<std::uint32_t> stacks;
    for (const Holder& holder : holders) {
      if (!stacks.insert(holder.handler->stack.offset).second)
        continue;
      evidence.place("connected", holder.handler->stack);
      if (!holder.is_plain_unref())
        unproven.push_back(evidence.group().add("code", runtime_.recorder.code(holder.notifier)));
    }
    evidence.add("notifiers", unproven);
  }

  Runtime& runtime_;
  std::map<gulong, Holder> holders_;  // By the handler's id.
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::self_reference
