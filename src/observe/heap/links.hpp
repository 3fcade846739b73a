// Chooses the handlers that a survey looks at.
#pragma once

#include <vector>

#include "observe/heap/graph.hpp"
#include "observe/runtime/runtime.hpp"

namespace gsig::observe::heap {

// The fewest handlers of one group that can be a pile.
inline constexpr std::size_t kSmallestPile = 8;
// So many are one even if they were connected in one go.
inline constexpr std::size_t kLargestBatch = 100;

// Whether something is done with its data when it goes.
[[nodiscard]] inline bool owns_data(const Connection& handler) {
  return handler.closure != nullptr ? handler.has_closure_notifiers || handler.target.is_marshaller
                                    : handler.destroy != nullptr;
}

// Whether it has data that it outlives, unless the program disconnects it.
[[nodiscard]] inline bool has_unwatched_data(const Connection& handler) {
  return handler.origin != HandlerOrigin::object && handler.data != nullptr;
}

// As Link::site.
[[nodiscard]] std::uintptr_t site_of(const SharedFile& file, const Connection& handler);

// Those that own their data, and those that have data and many like them. They have no nodes yet.
[[nodiscard]] std::vector<Link> choose_links(const Runtime& runtime);

}  // namespace gsig::observe::heap
