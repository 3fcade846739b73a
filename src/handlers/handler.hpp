// One connection, in 40 bytes. It is a plain value: the copy that is taken out of the store when it
// is disconnected carries the duty to call release().
#pragma once

#include <glib-object.h>

#include <array>
#include <cstdint>
#include <limits>

#include "handlers/description.hpp"
#include "handlers/traits.hpp"
#include "handlers/watch.hpp"
#include "marshal/callee.hpp"
#include "marshal/closures.hpp"
#include "registry/signal.hpp"

namespace gsig {

// An index into an instance's handlers.
using Position = std::uint32_t;
inline constexpr Position kNowhere = std::numeric_limits<Position>::max();

// How far an emission has come in an indexed list: the next connected handler among those without a
// detail, and the next among those with the emission's, in either order.
using Cursor = std::array<Position, 2>;

struct Handler {
  using State = Traits::State;
  using Form = Traits::Form;
  using VaCall = Traits::VaCall;

  static constexpr int kIdBits = 48;
  static constexpr HandlerId kLastId = (HandlerId{1} << kIdBits) - 1;
  static constexpr unsigned kMostBlocks = 65535;

  [[nodiscard]] Form form() const { return traits.form(); }
  [[nodiscard]] bool is_connected() const { return traits.is_connected(); }
  [[nodiscard]] bool is_gone() const { return traits.state() == State::gone; }

  void set_blocks(unsigned count) {
    blocks = count;
    if (is_connected())
      traits.set_state(count == 0 ? State::active : State::blocked);
  }

  // Only for Form::closure.
  [[nodiscard]] GClosure* program_closure() const { return static_cast<GClosure*>(data); }
  [[nodiscard]] gpointer current_data() const {
    return traits.has_form(Form::closure) ? program_closure()->data : data;
  }
  // Null for a closure that the signal's marshaller does not call.
  [[nodiscard]] GCallback current_callback() const {
    return traits.has_form(Form::closure) ? c_function_of(program_closure(), marshaller) : callback;
  }
  // Null if none has been made.
  [[nodiscard]] GClosure* current_closure() const {
    if (form() == Form::function)
      return nullptr;
    if (form() == Form::closure)
      return program_closure();
    return form() == Form::wrapped ? closure : watch->closure;
  }
  // Whether that is this one, which is not null.
  [[nodiscard]] [[gnu::always_inline]] bool has_closure(const GClosure* wanted) const {
    if (traits.may_have_private_closure())
      return (form() == Form::object ? watch->closure : closure) == wanted;
    return GSIGNAL_SELDOM(data == wanted) && form() == Form::closure;
  }
  [[nodiscard]] HandlerDescription describe(GTypeInstance* instance) const;

  [[nodiscard]] bool accepts_va_list() const {
    return form() == Form::closure ? gsig::accepts_va_list(program_closure())
                                   : traits.va_call() != VaCall::impossible;
  }
  // Makes a private closure if a marshaller is about to see one. Runs no user code.
  [[nodiscard]] [[gnu::always_inline]] Callee callee(const Signal& signal, bool direct) {
    if (form() == Form::closure)
      return Callee::of_program(program_closure());
    if (GSIGNAL_MOSTLY(direct && form() != Form::wrapped))
      return Callee::direct(callback, data, traits.is_swapped());
    return Callee::of_private(form() == Form::wrapped ? closure : private_closure(signal));
  }

  [[nodiscard]] bool needs_release() const {
    return form() != Form::function || destroy != nullptr;
  }
  // May run user code.
  void release() const;

  Traits traits;
  HandlerId blocks : 16 = 0;
  HandlerId id : kIdBits = 0;
  union {
    GCallback callback = nullptr;
    GClosureMarshal marshaller;  // With Form::closure: the signal's, which a search compares.
  };
  // With Form::object the object, and with Form::closure the closure, so a call reads no watch.
  gpointer data = nullptr;
  union {
    GClosureNotify destroy = nullptr;
    GClosure* closure;
    Watch* watch;
  };

 private:
  void release_unobserved() const;
  GClosure* private_closure(const Signal& signal);
};

static_assert(sizeof(Handler) <= 40);

}  // namespace gsig
