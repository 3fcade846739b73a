#include "abi/additions/recent_handlers.hpp"

#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "base/hash_map.hpp"
#include "handlers/record_table.hpp"
#include "handlers/search_order.hpp"
#include "host/closure.hpp"
#include "registry/registry.hpp"

namespace gsig {
namespace {

// A handler that was left behind may have outlived its instance, so this may be any word at all.
const GTypeClass* alleged_class(GTypeInstance* instance) {
  GTypeInstance copy{};
  const iovec to{&copy, sizeof copy};
  const iovec from{instance, sizeof copy};
  const bool is_call_refused =
      process_vm_readv(getpid(), &to, 1, &from, 1, 0) < 0 && errno != EFAULT;
  return is_call_refused ? instance->g_class : copy.g_class;
}

// G_TYPE_INVALID unless `type_class` is the class of `root` or of a type derived from it.
GType type_with_class(GType root, const GTypeClass* type_class) {
  const gconstpointer roots_class = g_type_class_peek(root);
  if (roots_class == nullptr || roots_class == type_class)
    return roots_class != nullptr ? root : G_TYPE_INVALID;
  g_autofree GType* children = g_type_children(root, nullptr);
  for (const GType* child = children; *child != G_TYPE_INVALID; ++child)
    if (const GType found = type_with_class(*child, type_class))
      return found;
  return G_TYPE_INVALID;
}

GType type_with_class(const GTypeClass* type_class) {
  GType found = G_TYPE_INVALID;
  for (GType root = G_TYPE_PARAM; found == G_TYPE_INVALID && root < g_type_fundamental_next();
       root += G_TYPE_MAKE_FUNDAMENTAL(1))
    found = type_with_class(root, type_class);
  return found;
}

GClosureMarshal marshaller_of(const GClosure* closure) {
  if (closure == nullptr)
    return nullptr;
  const GClosureMarshal meta = host::meta_marshal(closure);
  return meta != nullptr ? meta : closure->marshal;
}

// Returns the instance's alleged class if it has such handlers.
const GTypeClass* collect_recent(GTypeInstance* instance, HandlerId first,
                                 Vector<RecentHandler>& found) {
  const LockedRecord record = records.lock(instance);
  if (!record)
    return nullptr;
  SearchOrder all;
  bool has_recent = false;
  record->handlers.for_each([&](const Handler& handler) {
    all.add(handler);
    has_recent |= handler.id >= first;
  });
  if (!has_recent)
    return nullptr;

  guint signal_id = 0;
  guint order = 0;
  for (const SearchOrder::Entry& entry : all.sorted()) {
    const HandlerDescription handler = record->handlers.find(entry.id)->describe(instance);
    order = std::exchange(signal_id, handler.signal_id) == handler.signal_id ? order + 1 : 0;
    if (entry.id >= first)
      found.push_back({handler, G_TYPE_INVALID, order, marshaller_of(handler.closure)});
  }
  return alleged_class(instance);
}

}  // namespace

Vector<RecentHandler> handlers_since(HandlerId first) {
  Vector<RecentHandler> found;
  HashMap<GType> types;  // By class.
  for (GTypeInstance* instance : records.all_instances()) {
    const std::size_t start = found.size();
    const GTypeClass* type_class = collect_recent(instance, first, found);
    for (std::size_t i = start; i < found.size(); ++i) {
      GType& type = types.find_or_insert(address_of(type_class), G_TYPE_INVALID);
      if (type == G_TYPE_INVALID)
        type = type_with_class(type_class);
      const GType owner = find_signal(found[i].handler.signal_id)->owner;
      found[i].instance_type = g_type_is_a(type, owner) ? type : owner;
    }
  }
  types.clear();
  std::sort(found.begin(), found.end(), [](const RecentHandler& a, const RecentHandler& b) {
    return a.handler.id < b.handler.id;
  });
  return found;
}

}  // namespace gsig
