// Records of the live handlers. They are kept under every command, and need nothing of the process
// to be read, so it may be stuck or dead.
#pragma once

#include <array>

#include "protocol/places.hpp"

namespace gsig::record {

// The handlers of one process that share a signal, a callback and the stack that connected them.
struct HandlerGroup : Entry {
  static constexpr Tag kTag = Tag::handler_group;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> connected;
  Counter live = 0;
  Counter peak = 0;
  std::atomic<Text> data_type;  // If the first handler's data is an instance. Only a census asks.
};

// One live handler. The slot passes to a later one.
struct Handler {
  Counter id = 0;  // Written last. 0 while the slot is free.
  std::uint64_t instance = 0;
  Ref<HandlerGroup> group;
};

struct HandlerBlock : Entry {
  static constexpr Tag kTag = Tag::handler_block;
  std::array<Handler, 128> slots;
};

}  // namespace gsig::record
