// Something that a handler points to. handler_data.hpp follows what becomes of it.
#pragma once

#include <memory>

#include "observe/state/local_variable.hpp"

namespace gsig::observe {

struct Datum;

struct Borrowed {
  enum class Role {
    data,
    receiver,         // Of a slot or a closure in a compiled language.
    script_receiver,  // The script's own object, which the handler keeps alive.
  };

  Role role = Role::data;
  std::uintptr_t address = 0;
  std::shared_ptr<Datum> datum;  // One of these two.
  std::optional<LocalVariable> local;
};

}  // namespace gsig::observe
