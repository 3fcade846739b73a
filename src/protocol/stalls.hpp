// Records of the times that handlers kept a main loop from its next poll.
#pragma once

#include "protocol/processes.hpp"

namespace gsig::record {

struct StallLink {
  LevelKind kind = LevelKind::handler;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> connected;
};

struct Stall : Entry {
  static constexpr Tag kTag = Tag::stall;
  static constexpr std::uint64_t kMost = 10'000;
  static constexpr std::size_t kLongestChain = 32;

  std::int32_t thread_id = 0;
  Nanoseconds start = 0;
  Nanoseconds duration = 0;
  // The innermost of the calls that led to the callee which spent the most, and then that one.
  List<StallLink> chain;
  Nanoseconds spent = 0;  // By that callee, without the calls within it.
  bool has_nested_loop = false;
};

// Tells of a stall that never ends. It passes to a later thread, as its Thread does.
struct LoopThread : Entry {
  static constexpr Tag kTag = Tag::loop_thread;
  Ref<Thread> thread;
  std::atomic<Nanoseconds> held_since = 0;  // 0 unless a handler is holding the loop.
};

}  // namespace gsig::record
