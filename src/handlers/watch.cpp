#include "handlers/watch.hpp"

#include <array>
#include <optional>

#include "base/hash_map.hpp"
#include "base/spin_lock.hpp"
#include "handlers/disposal.hpp"
#include "handlers/removal.hpp"

namespace gsig {
namespace {

// A closure counts its references in 15 bits. Past half of that, watches share theirs.
constexpr unsigned kMostOwnReferences = host::ClosureBits::kMostReferences / 2;

struct alignas(kCacheLine) Shard {
  SpinLock lock;
  // By what they watch. An object keeps its entry for as long as it is watched. A closure cannot,
  // because the host may finalize it without notice when two threads drop its last references at
  // once.
  HashMap<Watch*> first_watch;
};

constexpr int kShardBits = 6;
constinit std::array<Shard, 1 << kShardBits> shards;

Shard& shard_of(gconstpointer watched) {
  return shards[hash_word(address_of(watched)) >> (64 - kShardBits)];
}

// Returns the watch that was first before.
Watch* list(Shard& shard, Watch& watch) {
  watch.next =
      std::exchange(shard.first_watch.find_or_insert(address_of(watch.watched()), nullptr), &watch);
  if (watch.next != nullptr)
    watch.next->previous = &watch;
  watch.listed = true;
  return watch.next;
}

void unlist(Shard& shard, Watch& watch) {
  if (watch.previous != nullptr)
    watch.previous->next = watch.next;
  else if (watch.next == nullptr && watch.object == nullptr)
    shard.first_watch.erase(address_of(watch.closure));
  else
    *shard.first_watch.find(address_of(watch.watched())) = watch.next;
  if (watch.next != nullptr)
    watch.next->previous = watch.previous;
  watch.listed = false;
}

// A copy, since the watch's handler may free it as soon as the lock is open.
struct Taken {
  GTypeInstance* instance;
  HandlerId handler;
  bool was_last;
};

// Unlists one watch. With none left, forgets what they watched.
std::optional<Taken> take_any(gconstpointer watched) {
  Shard& shard = shard_of(watched);
  const SpinGuard guard(shard.lock);
  Watch* const* first = shard.first_watch.find(address_of(watched));
  if (first == nullptr)
    return std::nullopt;
  Watch* watch = *first;
  if (watch == nullptr) {
    shard.first_watch.erase(address_of(watched));
    return std::nullopt;
  }
  unlist(shard, *watch);
  return Taken{watch->instance, watch->handler, watch->next == nullptr};
}

void on_closure_invalidated(gpointer /*data*/, GClosure* closure) {
  // One at a time, since each removal may run a notifier that adds or removes others.
  while (const std::optional<Taken> watch = take_any(closure)) {
    remove_handler(watch->instance, watch->handler, Removal::closure_invalidated);
    if (watch->was_last)
      return;
  }
}

void on_object_disposed(gpointer object, GClosure* sentinel) {
  Disposal disposal(static_cast<GObject*>(object));
  while (const std::optional<Taken> watch = take_any(object))
    disposal.remove(watch->instance, watch->handler);
  disposal.finish();
  g_closure_sink(sentinel);
}

void reference_closure(Watch& watch, Watch* sibling) {
  if (sibling == nullptr || host::bits_of(watch.closure).ref_count < kMostOwnReferences)
    return adopt_closure(watch.closure);
  if (sibling->reference_sharers == nullptr)
    sibling->reference_sharers = create<unsigned>(1U);
  watch.reference_sharers = sibling->reference_sharers;
  ++*watch.reference_sharers;
}

// A marshaller may have kept the closure, which must not outlast the object as a valid one.
void release_object_closure(GClosure* closure, GObject* object, bool object_lives) {
  if (host::bits_of(closure).ref_count == 1 || is_invalid(closure)) [[likely]]
    return release_private_closure(closure);
  release_private_closure(g_closure_ref(closure));
  if (object_lives && !host::is_finalizing(object))
    g_object_watch_closure(object, closure);
  else
    g_closure_invalidate(closure);
  g_closure_unref(closure);
}

}  // namespace

bool watch_closure(Watch& watch, const Signal& signal) {
  Shard& shard = shard_of(watch.closure);
  const SpinGuard guard(shard.lock);
  offer_marshallers(watch.closure, signal.plan.marshaller, signal.va_marshaller());
  reference_closure(watch, list(shard, watch));
  // An invalid closure will not be invalidated again, so there is nothing to watch.
  const host::ClosureBits bits = host::bits_of(watch.closure);
  if (bits.is_invalid != 0 || host::has_invalidate_notifier(watch.closure, on_closure_invalidated))
    return true;
  // With no room left the host will log a critical, which has to wait until the lock is open.
  if (bits.n_inotifiers == host::ClosureBits::kMostInvalidateNotifiers)
    return false;
  add_notifier(watch.closure);
  return true;
}

bool watch_object(Watch& watch) {
  Shard& shard = shard_of(watch.object);
  const SpinGuard guard(shard.lock);
  const bool has_notifier = shard.first_watch.find(address_of(watch.object)) != nullptr;
  list(shard, watch);
  return has_notifier;
}

void add_notifier(GClosure* closure) {
  g_closure_add_invalidate_notifier(closure, nullptr, on_closure_invalidated);
}

// A watched closure is invalidated at just the point of dispose where stock's handlers go.
void add_notifier(GObject* object) {
  GClosure* sentinel = g_closure_new_simple(sizeof(GClosure), nullptr);
  g_closure_add_invalidate_notifier(sentinel, object, on_object_disposed);
  g_object_watch_closure(object, sentinel);
}

void release_watch(Watch* watch) {
  bool has_last_share = true;
  bool watched_lives = false;
  {
    Shard& shard = shard_of(watch->watched());
    const SpinGuard guard(shard.lock);
    watched_lives = watch->listed;
    if (watched_lives)
      unlist(shard, *watch);
    if (watch->reference_sharers != nullptr)
      has_last_share = --*watch->reference_sharers == 0;
  }
  if (watch->object != nullptr) {
    if (watch->closure != nullptr)
      release_object_closure(watch->closure, watch->object, watched_lives);
  } else if (has_last_share) {
    destroy(watch->reference_sharers);
    // The last unref invalidates the closure, which would search for watches in vain.
    host::drop_invalidate_notifier_if_unshared(watch->closure, on_closure_invalidated);
    g_closure_unref(watch->closure);
  }
  destroy(watch);
}

}  // namespace gsig
