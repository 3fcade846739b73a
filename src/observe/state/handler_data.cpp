#include "observe/state/handler_data.hpp"

#include <algorithm>

#include "observe/capture/types.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/other_tools.hpp"

namespace gsig::observe {
namespace handler_data {
namespace {

using Role = Borrowed::Role;

// Anything lower is a number, or Rust's pointer to nothing.
constexpr std::uintptr_t kLowestAddress = 1 << 16;

class Follower {
 public:
  explicit Follower(Runtime& runtime) : runtime_{runtime}, table_{runtime} {
    only_ = this;
    runtime.events.connected.listen(this, &Follower::connected);
    runtime.events.disposed.listen(this, &Follower::disposed);
    runtime.events.finalizing.listen(this, &Follower::finalizing);
  }

 private:
  void connected(const LiveHandler& handler) {
    if (!handler.target.is_marshaller && handler.origin != HandlerOrigin::object)
      borrow(handler, Role::data, word(handler.data));
    if (has_typed_receiver(handler))
      borrow(handler, Role::receiver, handler.receiver);
    else if (handler.language != nullptr)
      borrow(handler, Role::script_receiver, handler.receiver);
  }

  void borrow(const LiveHandler& handler, Role role, std::uintptr_t address) {
    if (address < kLowestAddress || address == word(handler.instance))
      return;
    Borrowed borrowed{role, address, nullptr, {}};
    if (follows_memory_)
      borrowed.local = LocalVariable::at(address, runtime_.recorder);
    if (!borrowed.local)
      borrowed.datum = table_.hold(address);
    handler.borrowed.push_back(std::move(borrowed));
    // Not before, so that a process without handlers pays nothing.
    if (follows_memory_ && hooks->freed == nullptr)
      hooks->freed = [](const void* block, std::size_t size, std::uint64_t as_of) {
        only_->table_.freed(word(block), size, as_of);
      };
  }

  void disposed(GObject* object) {
    note_disposal(word(object), G_OBJECT_TYPE(object));
    note_disposal(word(g_object_get_qdata(object, python_wrapper_)), G_OBJECT_TYPE(object));
  }

  void note_disposal(std::uintptr_t address, GType type) {
    const std::shared_ptr<Datum> datum = table_.find(address);
    if (!datum || datum->disposed_after != 0)
      return;
    const Runtime::Lock lock{runtime_};
    datum->disposed_type = type;
    datum->disposal = runtime_.here();
    datum->disposed_after = runtime_.handlers.newest_id();
  }

  // Its finalizer may still make handlers run, and rightly, so it counts as dead only when its
  // qdata is cleared.
  void finalizing(GObject* object) {
    const std::shared_ptr<Datum> datum = table_.find(word(object));
    if (!datum)
      return;
    {
      const Runtime::Lock lock{runtime_};
      datum->type = G_OBJECT_TYPE(object);
      datum->death = runtime_.here();
    }
    const ErrnoGuard errno_guard;
    g_object_steal_qdata(object, death_watch_);  // So that ours is the last to be cleared.
    g_object_set_qdata_full(object, death_watch_, object,
                            [](gpointer address) { only_->died(word(address)); });
  }

  void died(std::uintptr_t address) {
    const std::shared_ptr<Datum> datum = runtime_.is_usable() ? table_.find(address) : nullptr;
    if (!datum)
      return;
    const Runtime::Lock lock{runtime_};
    if (datum->type != 0)
      table_.finalized(*datum);
  }

  static inline Follower* only_ = nullptr;  // For the hooks, which have room for no more.

  Runtime& runtime_;
  DataTable table_;
  // A memory checker knows better, and would take our reading for the program's.
  const bool follows_memory_ = hooks != nullptr && !has_memory_checker();
  const GQuark death_watch_ = g_quark_from_static_string("gsignal-death-watch");
  const GQuark python_wrapper_ = g_quark_from_static_string("PyGObject::wrapper");
};

bool is_real(GType type) {
  const GType fundamental = G_TYPE_FUNDAMENTAL(type & ~G_SIGNAL_TYPE_STATIC_SCOPE);
  return fundamental == G_TYPE_FLOAT || fundamental == G_TYPE_DOUBLE;
}

}  // namespace
}  // namespace handler_data

void follow_handler_data(Runtime& runtime) { start_listener<handler_data::Follower>(runtime); }

bool still_borrows(const LiveHandler& handler, const Borrowed& borrowed) {
  return borrowed.role != Borrowed::Role::data || handler.closure == nullptr ||
         handler.closure->data == handler.data;
}

void describe_data(Evidence& evidence, const LiveHandler& handler, const Borrowed& borrowed) {
  evidence.add("data", borrowed.address);
  if (borrowed.role != Borrowed::Role::data) {
    evidence.add("is_receiver", 1);
    return;
  }
  const GSignalQuery signal = query_signal(handler.signal_id);
  const auto reals =
      std::ranges::count_if(std::span{signal.param_types, signal.n_params}, handler_data::is_real);
  const bool is_swapped =
      handler.swapped || (handler.closure != nullptr && G_CCLOSURE_SWAP_DATA(handler.closure));
  evidence.add("data_parameter", is_swapped ? 1 : 2 + signal.n_params)
      .add("data_register", is_swapped ? 1 : 2 + signal.n_params - reals);
}

}  // namespace gsig::observe
