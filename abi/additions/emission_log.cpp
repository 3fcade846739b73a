#include "abi/additions/emission_log.hpp"

#include <algorithm>
#include <utility>

#include "abi/additions/saved_emission.hpp"
#include "base/memory.hpp"

namespace gsig {
namespace {

void release_entry(gpointer entry) {
  const std::span<GValue> arguments = static_cast<EmissionLog::Entry*>(entry)->arguments;
  for (GValue& argument : arguments)
    g_value_unset(&argument);
  deallocate(arguments.data());
}

// An iteration that blocks, but not beyond `deadline`.
void iterate_until(GMainContext* context, gint64 deadline) {
  static constinit GSourceFuncs functions{
      nullptr, nullptr, [](GSource*, GSourceFunc, gpointer) -> gboolean { return G_SOURCE_REMOVE; },
      nullptr, nullptr, nullptr};
  g_autoptr(GSource) alarm = g_source_new(&functions, sizeof(GSource));
  g_source_set_static_name(alarm, "[gsignal] spy timeout");
  // Last of all, or with no time left it would keep an idle source from its one turn.
  g_source_set_priority(alarm, G_MAXINT);
  g_source_set_ready_time(alarm, deadline);
  g_source_attach(alarm, context);
  g_main_context_iteration(context, TRUE);
  g_source_destroy(alarm);
}

}  // namespace

GArray* EmissionLog::new_entries() {
  GArray* entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  g_array_set_clear_func(entries, release_entry);
  return entries;
}

void EmissionLog::append(GQuark detail, std::span<const GValue> arguments) {
  Entry entry{detail, {create_array<GValue>(arguments.size()), arguments.size()}};
  copy_values(arguments, entry.arguments.data());
  if (const Monitor::Guard locked(monitor_); !closed_) {
    g_array_append_val(entries_, entry);
    wake_waiters(locked);
    return;
  }
  release_entry(&entry);
}

bool EmissionLog::close() {
  const Monitor::Guard locked(monitor_);
  wake_waiters(locked);
  return !std::exchange(closed_, true);
}

void EmissionLog::clear() {
  g_autoptr(GArray) entries = new_entries();
  const Monitor::Guard locked(monitor_);
  std::swap(entries, entries_);
}

guint EmissionLog::size() {
  const Monitor::Guard locked(monitor_);
  return entries_->len;
}

std::optional<EmissionLog::Entry> EmissionLog::at(guint index) {
  const Monitor::Guard locked(monitor_);
  if (index >= entries_->len)
    return std::nullopt;
  return g_array_index(entries_, Entry, index);
}

void EmissionLog::wake_waiters(const Monitor::Guard& locked) {
  locked.notify_all();
  for (const GSList* link = waiting_contexts_; link != nullptr; link = link->next)
    g_main_context_wakeup(static_cast<GMainContext*>(link->data));
}

bool EmissionLog::is_settled(const Monitor::Guard& /*locked*/, guint count) const {
  return closed_ || entries_->len >= count;
}

void EmissionLog::run_or_sleep(guint count, gint64 deadline, GMainContext* context) {
  if (g_main_context_acquire(context)) {
    iterate_until(context, deadline);
    g_main_context_release(context);
    return;
  }
  // Nothing tells us when the owner lets the context go, so look again soon.
  const gint64 soon = std::min(deadline, deadline_after(10 * G_TIME_SPAN_MILLISECOND));
  if (const Monitor::Guard locked(monitor_); !is_settled(locked, count))
    static_cast<void>(locked.wait_until(soon));
}

bool EmissionLog::wait(guint count, gint64 deadline, GMainContext* context) {
  {
    const Monitor::Guard locked(monitor_);
    waiting_contexts_ = g_slist_prepend(waiting_contexts_, context);
  }
  for (bool has_time = true;; has_time = g_get_monotonic_time() < deadline) {
    if (const Monitor::Guard locked(monitor_); !has_time || is_settled(locked, count)) {
      waiting_contexts_ = g_slist_remove(waiting_contexts_, context);
      return entries_->len >= count;
    }
    run_or_sleep(count, deadline, context);
  }
}

}  // namespace gsig
