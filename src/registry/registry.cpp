#include "registry/registry.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

#include "base/append_only_set.hpp"
#include "base/hash_map.hpp"
#include "registry/by_id.hpp"

namespace gsig {
namespace {

// A name with every `_` turned into `-`.
class CanonicalName {
 public:
  explicit CanonicalName(std::string_view name) {
    for (const char c : name)
      text_.push_back(c == '_' ? '-' : c);
    text_.push_back('\0');
  }
  [[nodiscard]] const char* c_str() const { return text_.begin(); }
  [[nodiscard]] std::string_view view() const { return {text_.begin(), text_.size() - 1}; }

 private:
  Vector<char, 64> text_;
};

struct ByName {
  [[nodiscard]] Hash hash() const { return hash_more(hash_text(0, signal->name), signal->owner); }
  Signal* signal;
};

struct Entry {
  SignalById by_id;
  ByName by_name;
  const Entry* earlier_of_owner;
};

constinit AppendOnlySet<ByName> by_name;
constinit HashMap<const Entry*> newest_of_owner;
constinit std::atomic<guint> count{0};

Signal* find_canonical(std::string_view name, GType type) {
  const Hash name_hash = hash_text(0, name);
  const auto find_on = [&](GType owner) -> Signal* {
    const ByName* found = by_name.find(hash_more(name_hash, owner), [&](const ByName& entry) {
      return entry.signal->owner == owner && entry.signal->name == name;
    });
    return found != nullptr ? found->signal : nullptr;
  };

  for (GType ancestor = type; ancestor != G_TYPE_INVALID; ancestor = g_type_parent(ancestor))
    if (Signal* signal = find_on(ancestor))
      return signal;

  // As in GLib: the classes first, and then the interfaces from the last to the first.
  guint remaining = 0;
  GType* interfaces = g_type_interfaces(type, &remaining);
  Signal* signal = nullptr;
  while (signal == nullptr && remaining > 0)
    signal = find_on(interfaces[--remaining]);
  g_free(interfaces);
  return signal;
}

}  // namespace

Registration register_signal(SignalSpec spec) {
  std::optional<CanonicalName> changed;
  if (std::strchr(spec.name, '_') != nullptr)
    spec.name = changed.emplace(spec.name).c_str();

  const SpinGuard guard(registry_lock);
  if (Signal* existing = find_canonical(spec.name, spec.owner))
    return {existing, false};
  if (signal_count() == Signal::kLastId || find_signal(signal_count() + 1) != nullptr)
    return {nullptr, false};

  auto* signal = create<Signal>(signal_count() + 1, spec);
  const Entry*& newest = newest_of_owner.find_or_insert(spec.owner, nullptr);
  auto* entry = create<Entry>(SignalById{signal}, ByName{signal}, newest);
  newest = entry;
  signals_by_id.insert(entry->by_id);
  by_name.insert(entry->by_name);
  // Release: whoever sees the new count finds the new name.
  count.store(signal->id, std::memory_order_release);
  return {signal, true};
}

guint signal_count() { return count.load(std::memory_order_acquire); }

void set_next_signal_id(guint id) { count.store(id - 1, std::memory_order_release); }

Signal* find_signal(guint id) {
  const SignalById* found = signals_by_id.find(
      hash_word(id), [&](const SignalById& entry) { return entry.signal->id == id; });
  return found != nullptr ? found->signal : nullptr;
}

Signal* find_signal(std::string_view name, GType type) {
  if (name.find('_') == std::string_view::npos) [[likely]]
    return find_canonical(name, type);
  return find_canonical(CanonicalName(name).view(), type);
}

Vector<const Signal*> signals_of(GType owner) {
  const Entry* entry = nullptr;
  {
    const SpinGuard guard(registry_lock);
    if (const Entry* const* newest = newest_of_owner.find(owner))
      entry = *newest;
  }
  Vector<const Signal*> signals;
  for (; entry != nullptr; entry = entry->earlier_of_owner)
    signals.push_back(entry->by_id.signal);
  // This is the order of g_signal_list_ids() on stock GLib.
  std::sort(signals.begin(), signals.end(),
            [](const Signal* a, const Signal* b) { return a->name_quark < b->name_quark; });
  return signals;
}

GVaClosureMarshal set_va_marshaller(Signal& signal, GVaClosureMarshal function,
                                    HandlerId first_handler) {
  signal.hooks.reconsider_full_emission();
  const SpinGuard guard(registry_lock);
  signal.add_va_marshaller(function, first_handler);
  const ClassClosure* lowest = signal.class_closure_of_lowest_type();
  if (lowest == nullptr)
    return nullptr;
  GClosure* closure = lowest->closure();
  if (closure->marshal != signal.plan.marshaller)
    return nullptr;
  GVaClosureMarshal& current = host::va_marshal(closure);
  if (current == nullptr)
    current = function;
  return current != function ? current : nullptr;
}

}  // namespace gsig
