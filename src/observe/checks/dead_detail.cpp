// A detail of `notify` is not the name of a property.

#include "observe/capture/types.hpp"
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
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.disconnected.listen(this, &Check::disconnected);
    runtime.events.call_began.listen(this, &Check::call_began);
    runtime.events.exiting.listen(this, &Check::exiting);
  }

 private:
  // While a base class constructs an instance, it has that class's type. So a property of a
  // descendant gives the handler the benefit of the doubt, until the instance's end.
  void connected(const LiveHandler& handler) {
    if (handler.detail == 0 || !is_notify(handler.signal_id) ||
        has_property(handler.type, handler.detail))
      return;
    suspects_[handler.id] =
        descendant_has_property(handler.type, handler.detail) ? nullptr : &raise(handler);
    has_suspects_ = true;
  }

  void disconnected(const LiveHandler& handler, Removal why, pid_t /*running_on*/) {
    const auto suspect = suspects_.find(handler.id);
    if (suspect == suspects_.end())
      return;
    if (why == Removal::by_id || why == Removal::swept)  // Otherwise the instance may be dead.
      settle(handler, suspect->second);
    suspects_.erase(suspect);
    has_suspects_ = !suspects_.empty();
  }

  // The property came later, or the program emits this detail by hand.
  void call_began(const Level& call) {
    if (!has_suspects_ || call.handler == nullptr || !is_notify(call.signal_id)) [[likely]]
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
    return runtime_.findings.raise(record::Kind::dead_detail,
                                   key(handler.stack, handler.type, handler.detail),
                                   [&](Evidence& evidence) {
                                     evidence.about(handler)
                                         .place("connected", handler.stack)
                                         .add("properties", property_names(handler.type));
                                   });
  }

  Runtime& runtime_;
  std::unordered_map<gulong, record::Finding*> suspects_;  // Null while it is in doubt.
  std::atomic<bool> has_suspects_ = false;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::dead_detail
