#include "handlers/store.hpp"

#include "handlers/access.hpp"
#include "handlers/calls.hpp"
#include "handlers/removal.hpp"
#include "handlers/search_order.hpp"

namespace gsig {
namespace {

template <typename Action>
[[gnu::always_inline]] inline IdOutcome with_handler(Instance instance, HandlerId id, Action act) {
  LockedRecord record = lock_record(instance);
  Handler* handler = record ? record->handlers.find(id) : nullptr;
  return handler != nullptr ? act(record, *handler) : IdOutcome::no_such_handler;
}

}  // namespace

IdOutcome block(Instance instance, HandlerId id) {
  return with_handler(instance, id, [](LockedRecord& /*record*/, Handler& handler) {
    if (handler.blocks == Handler::kMostBlocks)
      return IdOutcome::too_many_blocks;
    handler.set_blocks(handler.blocks + 1);
    return IdOutcome::done;
  });
}

IdOutcome unblock(Instance instance, HandlerId id) {
  return with_handler(instance, id, [](LockedRecord& /*record*/, Handler& handler) {
    if (handler.blocks == 0)
      return IdOutcome::not_blocked;
    handler.set_blocks(handler.blocks - 1);
    return IdOutcome::done;
  });
}

IdOutcome disconnect(Instance instance, HandlerId id, Removal why) {
  return with_handler(instance, id, [&](LockedRecord& record, Handler& handler) {
    const Disconnection disconnection(*record, handler, why);
    // The destroy notifier is user code, which may well use this instance.
    unlock_record(record, instance);
    disconnection.finish();
    return IdOutcome::done;
  });
}

bool is_connected(Instance instance, HandlerId id) {
  const LockedRecord record = lock_record(instance);
  return record && record->handlers.find(id) != nullptr;
}

void sweep(Instance instance) {
  if (LockedRecord record = lock_record(instance))
    remove_all(record);
}

Waited disconnect_and_wait(Instance instance, gulong id, gint64 deadline) {
  const bool was_connected = disconnect(instance, id, Removal::by_id_awaited) == IdOutcome::done;
  // Releasing the handler may have dropped the instance's last reference.
  if (!is_running_elsewhere(instance.get(), id))
    return was_connected ? Waited::idle : Waited::no_such_handler;
  return wait_for_calls_elsewhere(instance.get(), id, deadline) ? Waited::idle : Waited::timed_out;
}

Vector<HandlerDescription> list_handlers(Instance instance) {
  Vector<HandlerDescription> descriptions;
  if (const LockedRecord record = lock_record(instance)) {
    HandlerList& handlers = record->handlers;
    SearchOrder order;
    handlers.for_each([&](const Handler& handler) { order.add(handler); });
    for (const SearchOrder::Entry& entry : order.sorted())
      descriptions.push_back(handlers.find(entry.id)->describe(instance.get()));
  }
  return descriptions;
}

guint disconnect_everywhere(gconstpointer data) {
  guint count = 0;
  for (GTypeInstance* instance : records.all_instances()) {
    SearchOrder matches;
    if (const LockedRecord record = records.lock(instance)) {
      record->handlers.for_each([&](const Handler& handler) {
        if (handler.current_data() == data)
          matches.add(handler);
      });
    }
    const std::span<const SearchOrder::Entry> sorted = matches.sorted();
    remove_matches(instance, sorted);
    if (!sorted.empty())
      trim_record(instance);
    count += sorted.size();
  }
  return count;
}

}  // namespace gsig
