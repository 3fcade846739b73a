// A handler's detail is none that its signal is emitted with: for `notify`, no name of a property.

#include "observe/capture/types.hpp"
#include "observe/checks/known_details.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::dead_detail {
namespace {

bool descendant_has_property(GType type, GQuark name) {
  bool is_found = false;
  for_each_listed(g_type_children, type, [&](GType child) {
    is_found = is_found || has_property(child, name) || descendant_has_property(child, name);
  });
  return is_found;
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    runtime.events.connect_is_coming.listen([this](const HandlerDescription& handler) {
      if (handler.detail != 0 && !is_notify(handler.signal_id))
        known_details_.prepare(handler);
    });
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.disconnected.listen(this, &Check::disconnected);
    runtime.events.call_began.listen(this, &Check::call_began);
    runtime.events.exiting.listen(this, &Check::exiting);
  }

 private:
  void connected(const LiveHandler& handler) {
    if (handler.detail == 0)
      return;
    if (is_notify(handler.signal_id))
      connected_to_notify(handler);
    else if (const auto choice = known_details_.choice_if_dead(handler))
      watch(handler, &raise(handler, [&](Evidence& evidence) {
              evidence.add("noun", choice->noun).add("details", choice->names);
            }));
  }

  void watch(const LiveHandler& handler, record::Finding* finding) {
    suspects_[handler.id] = finding;
    handler.may_have_dead_detail.store(true, std::memory_order_relaxed);
  }

  // While a base class constructs an instance, it has that class's type. So a property of a
  // descendant gives the handler the benefit of the doubt, until the instance's end.
  void connected_to_notify(const LiveHandler& handler) {
    if (!has_property(handler.type, handler.detail))
      watch(handler,
            descendant_has_property(handler.type, handler.detail) ? nullptr : &raise(handler));
  }

  void disconnected(const LiveHandler& handler, Removal why, pid_t /*running_on*/) {
    const auto suspect = suspects_.find(handler.id);
    if (suspect == suspects_.end())
      return;
    if (why == Removal::by_id || why == Removal::swept)  // Otherwise the instance may be dead.
      settle(handler, suspect->second);
    suspects_.erase(suspect);
  }

  // The property came later, or the program emits this detail by hand.
  void call_began(const Level& call) {
    // Relaxed: the mark only says to look, and looking takes the lock.
    if (call.handler == nullptr ||
        !call.handler->may_have_dead_detail.load(std::memory_order_relaxed)) [[likely]]
      return;
    const Runtime::Lock lock{runtime_};
    if (const auto suspect = suspects_.extract(call.handler_id))
      withdraw(suspect.mapped());
  }

  void exiting() {
    for (const auto& [id, finding] : suspects_) {
      if (const LiveHandler* handler = runtime_.handlers.find(id);
          handler != nullptr && !runtime_.handlers.is_inherited(id))
        settle(*handler, finding);
    }
    suspects_.clear();
  }

  void settle(const LiveHandler& handler, record::Finding* finding) {
    if (!is_notify(handler.signal_id))
      return;
    if (has_property(G_TYPE_FROM_INSTANCE(handler.instance), handler.detail))
      withdraw(finding);
    else if (finding == nullptr)
      raise(handler);
  }

  static void withdraw(record::Finding* finding) {
    if (finding != nullptr)
      finding->is_withdrawn = true;
  }

  record::Finding& raise(const LiveHandler& handler) {
    return raise(handler, [&](Evidence& evidence) {
      evidence.add("properties", property_names(handler.type));
    });
  }

  template <typename AddChoice>
  record::Finding& raise(const LiveHandler& handler, AddChoice add_choice) {
    return runtime_.findings.raise(
        record::Kind::dead_detail, key(handler.stack, handler.type, handler.detail),
        [&](Evidence& evidence) {
          add_choice(evidence.about(handler).place("connected", handler.stack));
        });
  }

  Runtime& runtime_;
  std::unordered_map<gulong, record::Finding*> suspects_;  // Null while it is in doubt.
  KnownDetails known_details_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::dead_detail
