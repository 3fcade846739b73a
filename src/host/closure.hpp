// The parts of a GClosure that the host keeps to itself.
#pragma once

#include <glib-object.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>

#include "base/hash.hpp"
#include "base/prefetch_hint.hpp"
#include "host/facts.hpp"

namespace gsig::host {

inline GClosureMarshal meta_marshal(const GClosure* closure) {
  return G_STRUCT_MEMBER(GClosureMarshal, closure, facts.closure.meta_marshal);
}

inline gpointer meta_marshal_data(const GClosure* closure) {
  return G_STRUCT_MEMBER(gpointer, closure, facts.closure.meta_marshal_data);
}

inline GVaClosureMarshal& va_marshal(GClosure* closure) {
  return G_STRUCT_MEMBER(GVaClosureMarshal, closure, facts.closure.va_marshal);
}

// To a closure with its private fields, and the callback that it may have.
inline PrefetchHint prefetch_hint_for(const GClosure* closure) {
  const std::size_t before = -std::min(facts.closure.meta_marshal, facts.closure.va_marshal);
  return {address_of(closure) - before, before + sizeof(GCClosure)};
}

// A copy of a closure's first word, whose bit-fields the host changes only as a whole, atomically.
// The fields mirror those of GClosure.
struct ClosureBits {
  static constexpr unsigned kMostReferences = (1U << 15) - 1;
  static constexpr unsigned kMostInvalidateNotifiers = 255;

  unsigned ref_count : 15;
  unsigned meta_marshal_nouse : 1;
  unsigned n_guards : 1;
  unsigned n_fnotifiers : 2;
  unsigned n_inotifiers : 8;
  unsigned in_inotify : 1;
  unsigned floating : 1;
  unsigned swap_data : 1;
  unsigned in_marshal : 1;
  unsigned is_invalid : 1;
};

inline std::atomic_ref<std::uint32_t> closure_word(GClosure* closure) {
  return std::atomic_ref(*reinterpret_cast<std::uint32_t*>(closure));
}

inline ClosureBits bits_of(GClosure* closure) {
  return std::bit_cast<ClosureBits>(closure_word(closure).load(std::memory_order_acquire));
}

// Applies `change` atomically, and returns the bits as they were.
template <typename Change>
[[gnu::always_inline]] inline ClosureBits change_bits(GClosure* closure, Change change) {
  std::uint32_t word = closure_word(closure).load(std::memory_order_relaxed);
  for (;;) {
    auto bits = std::bit_cast<ClosureBits>(word);
    change(bits);
    if (closure_word(closure).compare_exchange_weak(word, std::bit_cast<std::uint32_t>(bits)))
      return std::bit_cast<ClosureBits>(word);
  }
}

// What a call adds to the word.
struct MarshalStep {
  explicit MarshalStep(ClosureBits before) {
    ClosureBits one{};
    one.ref_count = before.ref_count < ClosureBits::kMostReferences ? 1 : 0;
    reference = std::bit_cast<std::uint32_t>(one);
    one = {};
    one.in_marshal = before.in_marshal == 0 ? 1 : 0;
    in_marshal = std::bit_cast<std::uint32_t>(one);
  }

  std::uint32_t reference;   // 0 if the count is full.
  std::uint32_t in_marshal;  // 0 unless the call is the outermost.
};

// These two do without change_bits(), since whole words take fewer steps than bit-fields.
//
// An invalid closure is left alone. Returns the bits as they were.
[[gnu::always_inline]] inline ClosureBits enter_marshal(GClosure* closure) {
  std::uint32_t word = closure_word(closure).load(std::memory_order_relaxed);
  for (;;) {
    const auto bits = std::bit_cast<ClosureBits>(word);
    const MarshalStep step(bits);
    if (bits.is_invalid != 0 || closure_word(closure).compare_exchange_weak(
                                    word, (word + step.reference) | step.in_marshal))
      return bits;
  }
}

// The reference must not be the last. A call by the host may have cleared `in_marshal` already.
[[gnu::always_inline]] inline void leave_marshal(GClosure* closure, ClosureBits before) {
  const MarshalStep step(before);
  std::uint32_t word = closure_word(closure).load(std::memory_order_relaxed);
  while (!closure_word(closure).compare_exchange_weak(word,
                                                      (word - step.reference) & ~step.in_marshal)) {
  }
}

enum class Guard { before, after };

// A closure has at most one pair of guards, and they lead its notifiers.
inline void run_guard(GClosure* closure, Guard which) {
  const GClosureNotifyData& guard = closure->notifiers[which == Guard::before ? 0 : 1];
  guard.notify(guard.data, closure);
}

// Invalidation notifiers come last.
inline bool has_invalidate_notifier(GClosure* closure, GClosureNotify notify) {
  const ClosureBits bits = bits_of(closure);
  const GClosureNotifyData* first = closure->notifiers + 2 * bits.n_guards + bits.n_fnotifiers;
  return std::any_of(first, first + bits.n_inotifiers,
                     [&](const GClosureNotifyData& entry) { return entry.notify == notify; });
}

// Takes the notifier off if it is the newest, and the caller has the only reference to the valid
// closure. Whoever invalidates or connects a closure first references it, so that changes the word
// and they never see the notifier go.
inline void drop_invalidate_notifier_if_unshared(GClosure* closure, GClosureNotify notify) {
  ClosureBits bits = bits_of(closure);
  if (bits.ref_count != 1 || bits.is_invalid != 0 || bits.n_inotifiers == 0 ||
      closure->notifiers[2 * bits.n_guards + bits.n_fnotifiers + bits.n_inotifiers - 1].notify !=
          notify)
    return;
  auto word = std::bit_cast<std::uint32_t>(bits);
  --bits.n_inotifiers;
  closure_word(closure).compare_exchange_strong(word, std::bit_cast<std::uint32_t>(bits));
}

// Null if there is none. Finalize notifiers follow the guards.
inline GClosureNotify first_finalize_notifier(GClosure* closure) {
  const ClosureBits bits = bits_of(closure);
  return bits.n_fnotifiers != 0 ? closure->notifiers[bits.n_guards != 0 ? 2 : 0].notify : nullptr;
}

}  // namespace gsig::host
