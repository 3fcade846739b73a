// A process asks how a C++, Rust or Vala handler keeps what it has captured. Only debug information
// tells members from padding, which holds stale pointers.
#pragma once

#include <array>

#include "protocol/findings.hpp"

namespace gsig::record {

struct Capture {
  enum class Role : std::uint8_t {
    value,
    text,      // A string that the handler owns, which counts by its characters.
    receiver,  // At most one has this role, and at most one has either of the next two.
    function,
    method,  // A pointer to a member function, in the Itanium ABI.
  };

  std::uint16_t offset = 0;
  std::uint16_t size = 0;
  Role role = Role::value;
};

struct Layout {
  static constexpr std::size_t kLargest = 512;

  bool is_whole = false;             // The captures are all that the handler holds.
  std::uint16_t pointer_offset = 0;  // Unless it is 0, the captures are behind the pointer there.
  std::uint16_t size = 0;            // As far as they reach.
  std::uint16_t count = 0;
  std::array<Capture, 32> captures{};
};

struct LayoutRequest : Entry {
  static constexpr Tag kTag = Tag::layout_request;
  Code thunk;     // The function that the binding has made for this type of handler.
  Code notifier;  // Which frees the data. Nothing for a slot of libsigc++.

  // These are valid once the reply is given.
  Layout layout;
  bool lacks_debug_information = false;  // So no other thunk of that library is worth a question.
  Reply reply;
};

}  // namespace gsig::record
