// A handler is about to be called with a finalized object as its data.

#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::dead_user_data {
namespace {

// Something that handlers have as their data. A new thing at the same address is another Data.
struct Data {
  std::size_t handlers = 0;
  GType type = 0;  // Known once it has been swept as an object.
  record::Ref<record::Stack> death;
  bool is_dead = false;
};

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    only_ = this;
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.disconnected.listen(this, &Check::disconnected);
    runtime.events.swept.listen(this, &Check::swept);
    runtime.events.call_began.listen(this, &Check::call_began);
  }

 private:
  void connected(const LiveHandler& handler) {
    if (handler.target.is_marshaller || handler.data == nullptr ||
        handler.origin == HandlerOrigin::object)
      return;
    Data* data = intern(living_, handler.data, [] { return new Data; });
    ++data->handlers;
    data_of_.emplace(handler.id, data);
  }

  void disconnected(const LiveHandler& handler, Removal /*why*/, pid_t /*running_on*/) {
    const auto node = data_of_.extract(handler.id);
    if (node.empty() || --node.mapped()->handlers != 0)
      return;
    if (node.mapped()->is_dead)
      --dead_;
    else
      living_.erase(handler.data);
    delete node.mapped();
  }

  // An object is swept when it is disposed, and again before it is finalized. Its finalizer may
  // still make handlers run, and rightly, so it counts as dead only when its qdata is cleared.
  void swept(GTypeInstance* instance) {
    auto* object = reinterpret_cast<GObject*>(instance);
    if (!G_IS_OBJECT(instance) || std::atomic_ref{object->ref_count}.load() > 1)
      return;
    {
      const Runtime::Lock lock{runtime_};
      const auto found = living_.find(instance);
      if (found == living_.end())
        return;
      // The second sweep has the stack that matters.
      if (std::exchange(found->second->type, G_TYPE_FROM_INSTANCE(instance)) != 0)
        found->second->death = runtime_.here();
    }
    const ErrnoGuard errno_guard;
    g_object_steal_qdata(object, death_watch_);  // So that ours is the last to be cleared.
    g_object_set_qdata_full(object, death_watch_, object,
                            [](gpointer address) { only_->died(address); });
  }

  void died(gpointer address) {
    if (!runtime_.is_usable())
      return;
    const Runtime::Lock lock{runtime_};
    const auto found = living_.find(address);
    if (found == living_.end() || found->second->type == 0)
      return;
    Data& data = *found->second;
    if (!data.death)  // Its dispose did not chain up, so it was swept only once.
      data.death = runtime_.here();
    data.is_dead = true;
    ++dead_;
    living_.erase(found);
  }

  void call_began(const Level& call) {
    if (dead_ == 0 || call.handler == nullptr) [[likely]]
      return;
    const Runtime::Lock lock{runtime_};
    const LiveHandler& handler = *call.handler;
    const auto found = data_of_.find(handler.id);
    // The program may have given its closure other data since.
    if (found == data_of_.end() || !found->second->is_dead ||
        (handler.closure != nullptr && handler.closure->data != handler.data))
      return;
    const Data& data = *found->second;
    runtime_.findings.raise(record::Kind::dead_user_data,
                            key(handler.stack, data.death, handler.callee),
                            [&](Evidence& evidence) {
                              evidence.about(handler)
                                  .place("connected", handler.stack)
                                  .place("object died", data.death)
                                  .place("emitted", runtime_.here())
                                  .add("data", word(handler.data))
                                  .add("data_type", g_type_name(data.type));
                            });
  }

  static inline Check* only_ = nullptr;  // For GLib's notifier, which has room for no more.

  Runtime& runtime_;
  const GQuark death_watch_ = g_quark_from_static_string("gsignal-death-watch");
  std::unordered_map<gpointer, Data*> living_;
  std::unordered_map<gulong, Data*> data_of_;  // A Data belongs to its handlers.
  std::atomic<std::size_t> dead_ = 0;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::dead_user_data
