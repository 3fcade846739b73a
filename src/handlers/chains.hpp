// Doubly linked chains of positions in an indexed list, of which its indexes are made.
//
// Invariants:
//  - A position is in at most one chain of a Links, and the positions of a chain rise.
//  - A chain is known by its first position, which is kNowhere if it is empty.
#pragma once

#include <array>
#include <utility>

#include "base/hash_map.hpp"
#include "base/memory.hpp"
#include "handlers/handler.hpp"

namespace gsig {

// The first positions of two chains: of normal and of after handlers, unless it says otherwise.
using ChainPair = std::array<Position, 2>;
inline constexpr ChainPair kNoChains{kNowhere, kNowhere};

class Links {
  struct Link {
    Position next;
    Position previous;  // For the first of a chain, the last.
  };

 public:
  // For a loop, which then loads the address of the links only once.
  struct View {
    [[nodiscard]] Position next_of(std::size_t position) const { return links[position].next; }
    const Link* links;
  };

  Links() = default;
  Links(const Links&) = delete;
  Links& operator=(const Links&) = delete;
  ~Links() { deallocate(links_); }

  // Makes room for the positions below `capacity`, and for no more.
  void resize(Position capacity) { links_ = reallocate(links_, capacity); }

  // kNowhere after the last.
  [[nodiscard]] Position next_of(Position position) const { return view().next_of(position); }
  [[nodiscard]] View view() const { return {links_}; }

  // The chain's length, or `limit` if that is less.
  [[nodiscard]] Position count(Position first, Position limit) const {
    Position length = 0;
    for (; first != kNowhere && length < limit; first = next_of(first))
      ++length;
    return length;
  }

  void append(Position& first, Position position) {
    links_[position] = {kNowhere, position};
    if (first == kNowhere) {
      first = position;
      return;
    }
    const Position last = std::exchange(links_[first].previous, position);
    links_[position].previous = last;
    links_[last].next = position;
  }

  void remove(Position& first, Position position) {
    const auto [next, previous] = links_[position];
    links_[next != kNowhere ? next : first].previous = previous;
    (position == first ? first : links_[previous].next) = next;
  }

 private:
  Link* links_ = nullptr;
};

// One chain for each key.
class KeyedChains {
 public:
  using Key = HashMap<Position>::Key;

  ~KeyedChains() { clear(); }

  [[nodiscard]] [[gnu::always_inline]] Position first_of(Key key) const {
    const Position* first = first_.find(key);
    return first != nullptr ? *first : kNowhere;
  }

  void append(Key key, Position position) {
    links.append(first_.find_or_insert(key, kNowhere), position);
  }

  void remove(Key key, Position position) {
    Position& first = *first_.find(key);
    links.remove(first, position);
    if (first == kNowhere)
      first_.erase(key);
  }

  void clear() { first_.clear(); }

  Links links;

 private:
  HashMap<Position> first_;
};

}  // namespace gsig
