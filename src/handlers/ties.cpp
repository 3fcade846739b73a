#include "handlers/ties.hpp"

#include <array>
#include <optional>

#include "base/hash_map.hpp"
#include "base/spin_lock.hpp"
#include "handlers/disposal.hpp"
#include "handlers/removal.hpp"

namespace gsig {
namespace {

// A closure counts its references in 15 bits. Past half of that, ties share theirs.
constexpr unsigned kMostOwnReferences = host::ClosureBits::kMostReferences / 2;

struct alignas(kCacheLine) Shard {
  SpinLock lock;
  // By anchor. An object keeps its entry for as long as it is watched. A closure cannot, because
  // the host may finalize it without notice when two threads drop its last references at once.
  HashMap<Tie*> first_tie;
};

constexpr int kShardBits = 6;
constinit std::array<Shard, 1 << kShardBits> shards;

Shard& shard_of(gconstpointer anchor) {
  return shards[hash_word(address_of(anchor)) >> (64 - kShardBits)];
}

// Returns the tie that was first before.
Tie* list(Shard& shard, Tie& tie) {
  tie.next = std::exchange(shard.first_tie.find_or_insert(address_of(tie.anchor()), nullptr), &tie);
  if (tie.next != nullptr)
    tie.next->previous = &tie;
  tie.listed = true;
  return tie.next;
}

void unlist(Shard& shard, Tie& tie) {
  if (tie.previous != nullptr)
    tie.previous->next = tie.next;
  else if (tie.next == nullptr && tie.object == nullptr)
    shard.first_tie.erase(address_of(tie.closure));
  else
    *shard.first_tie.find(address_of(tie.anchor())) = tie.next;
  if (tie.next != nullptr)
    tie.next->previous = tie.previous;
  tie.listed = false;
}

// A copy, since the tie's handler may free it as soon as the lock is open.
struct Taken {
  GTypeInstance* instance;
  HandlerId handler;
  bool was_last;
};

// Unlists one tie. With none left, forgets the anchor.
std::optional<Taken> take_any(gconstpointer anchor) {
  Shard& shard = shard_of(anchor);
  const SpinGuard guard(shard.lock);
  Tie* const* first = shard.first_tie.find(address_of(anchor));
  if (first == nullptr)
    return std::nullopt;
  Tie* tie = *first;
  if (tie == nullptr) {
    shard.first_tie.erase(address_of(anchor));
    return std::nullopt;
  }
  unlist(shard, *tie);
  return Taken{tie->instance, tie->handler, tie->next == nullptr};
}

void on_closure_invalidated(gpointer /*data*/, GClosure* closure) {
  while (const std::optional<Taken> tie = take_any(closure)) {
    remove_handler(tie->instance, tie->handler, Removal::closure_invalidated);
    if (tie->was_last)
      return;
  }
}

void on_object_disposed(gpointer object, GClosure* sentinel) {
  Disposal disposal(static_cast<GObject*>(object));
  while (const std::optional<Taken> tie = take_any(object))
    disposal.remove(tie->instance, tie->handler);
  disposal.finish();
  g_closure_sink(sentinel);
}

void reference_closure(Tie& tie, Tie* sibling) {
  if (sibling == nullptr || host::bits_of(tie.closure).ref_count < kMostOwnReferences)
    return adopt_closure(tie.closure);
  if (sibling->reference_sharers == nullptr)
    sibling->reference_sharers = create<unsigned>(1U);
  tie.reference_sharers = sibling->reference_sharers;
  ++*tie.reference_sharers;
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

bool fasten_to_closure(Tie& tie, const Signal& signal) {
  Shard& shard = shard_of(tie.closure);
  const SpinGuard guard(shard.lock);
  offer_marshallers(tie.closure, signal.plan.marshaller, signal.va_marshaller());
  reference_closure(tie, list(shard, tie));
  // An invalid closure will not be invalidated again, so there is nothing to watch.
  const host::ClosureBits bits = host::bits_of(tie.closure);
  if (bits.is_invalid != 0 || host::has_invalidate_notifier(tie.closure, on_closure_invalidated))
    return true;
  // With no room left the host will log a critical, which has to wait until the lock is open.
  if (bits.n_inotifiers == host::ClosureBits::kMostInvalidateNotifiers)
    return false;
  watch(tie.closure);
  return true;
}

bool fasten_to_object(Tie& tie) {
  Shard& shard = shard_of(tie.object);
  const SpinGuard guard(shard.lock);
  const bool watched = shard.first_tie.find(address_of(tie.object)) != nullptr;
  list(shard, tie);
  return watched;
}

void watch(GClosure* closure) {
  g_closure_add_invalidate_notifier(closure, nullptr, on_closure_invalidated);
}

// A watched closure is invalidated at just the point of dispose where stock's handlers go.
void watch(GObject* object) {
  GClosure* sentinel = g_closure_new_simple(sizeof(GClosure), nullptr);
  g_closure_add_invalidate_notifier(sentinel, object, on_object_disposed);
  g_object_watch_closure(object, sentinel);
}

void release_tie(Tie* tie) {
  bool has_last_share = true;
  bool anchor_lives = false;
  {
    Shard& shard = shard_of(tie->anchor());
    const SpinGuard guard(shard.lock);
    anchor_lives = tie->listed;
    if (anchor_lives)
      unlist(shard, *tie);
    if (tie->reference_sharers != nullptr)
      has_last_share = --*tie->reference_sharers == 0;
  }
  if (tie->object != nullptr) {
    if (tie->closure != nullptr)
      release_object_closure(tie->closure, tie->object, anchor_lives);
  } else if (has_last_share) {
    destroy(tie->reference_sharers);
    // The last unref invalidates the closure, which would search for ties in vain.
    host::drop_invalidate_notifier_if_unshared(tie->closure, on_closure_invalidated);
    g_closure_unref(tie->closure);
  }
  destroy(tie);
}

}  // namespace gsig
