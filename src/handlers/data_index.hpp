// Finds the handlers of an indexed list by their data: a hash table whose buckets are chains.
//
// Most lists never need it. Each search for data that had to do without it adds a few handlers, so
// that no search pays for all of them.
//
// Invariant: it holds the connected handlers below `end_`.
#pragma once

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

#include "base/hash.hpp"
#include "base/memory.hpp"
#include "handlers/chains.hpp"
#include "handlers/handler.hpp"

namespace gsig {

class DataIndex {
 public:
  ~DataIndex() { deallocate(buckets_); }

  [[nodiscard]] bool is_complete() const { return end_ == kNowhere; }
  // If so, one chain has the handlers that were connected with this data, among a few others. The
  // other has the program's closures, whose data can change at any time.
  [[nodiscard]] ChainPair candidates_with(gconstpointer data) const {
    return {bucket_of(data), first_closure_};
  }
  [[nodiscard]] const Links& links() const { return links_; }

  // For a search that has compared the data of this many handlers.
  void extend(std::span<const Handler> handlers, std::size_t compared) {
    // An addition costs several comparisons, and no search may cost much more than it does on GLib.
    constexpr std::size_t kComparisonsPerAddition = 24;
    if (compared >= kComparisonsPerAddition && !is_complete())
      add_more(handlers, compared / kComparisonsPerAddition);
  }

  void add(const Handler& handler, Position position) {
    if (position < end_)
      links_.append(chain_of(handler), position);
  }
  void remove(const Handler& handler, Position position) {
    if (position < end_)
      links_.remove(chain_of(handler), position);
  }

  void rebuild(std::span<const Handler> handlers, Position capacity) {
    capacity_ = capacity;
    if (end_ == 0)
      return;
    make_empty();
    add_all(handlers, 0, std::min<std::size_t>(end_, handlers.size()));
  }

 private:
  [[nodiscard]] Position& bucket_of(gconstpointer data) const {
    return buckets_[hash_more(hash_word(address_of(data)), 0) >> shift_];
  }
  Position& chain_of(const Handler& handler) {
    return handler.form() == Handler::Form::closure ? first_closure_ : bucket_of(handler.data);
  }

  void make_empty() {
    const std::size_t count = 2 * std::bit_floor(std::size_t{capacity_});
    deallocate(std::exchange(buckets_, allocate<Position>(count)));
    std::fill_n(buckets_, count, kNowhere);
    shift_ = std::numeric_limits<Hash>::digits - std::countr_zero(count);
    first_closure_ = kNowhere;
    links_.resize(capacity_);
  }

  void add_all(std::span<const Handler> handlers, Position begin, Position end) {
    for (Position position = begin; position < end; ++position)
      if (handlers[position].is_connected())
        links_.append(chain_of(handlers[position]), position);
  }

  [[gnu::noinline]] void add_more(std::span<const Handler> handlers, std::size_t count) {
    if (end_ == 0)
      make_empty();
    const Position end = std::min(end_ + count, handlers.size());
    add_all(handlers, end_, end);
    end_ = end == handlers.size() ? kNowhere : end;
  }

  Position* buckets_ = nullptr;
  Links links_;
  int shift_ = 0;
  Position first_closure_ = kNowhere;
  Position end_ = 0;
  Position capacity_ = 0;
};

}  // namespace gsig
