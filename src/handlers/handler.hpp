// One connection, in 48 bytes. It is a plain value: the copy that is taken out of the store when it
// is disconnected carries the duty to call release().
#pragma once

#include <glib-object.h>

#include <array>
#include <cstdint>
#include <limits>

#include "handlers/description.hpp"
#include "handlers/ties.hpp"
#include "marshal/callee.hpp"
#include "registry/signal.hpp"

namespace gsig {

// An index into an instance's handlers.
using Position = std::uint32_t;
inline constexpr Position kNowhere = std::numeric_limits<Position>::max();

// The next handlers of a stage: one among those without a detail, and one among those with the
// emission's, in either order.
using Cursors = std::array<Position, 2>;

// Names the handlers of one signal, detail and stage, which are linked in connection order.
struct Chain {
  // Searches and sweeps go by rank: by signal, and normal handlers before after handlers.
  [[nodiscard]] guint rank() const { return 2 * signal_id + (after ? 1 : 0); }

  guint signal_id;
  GQuark detail;
  bool after;
};

struct Handler {
  static constexpr int kIdBits = 48;
  static constexpr HandlerId kLastId = (HandlerId{1} << kIdBits) - 1;
  static constexpr unsigned kMostBlocks = 65535;

  enum class State : std::uint8_t {
    connected,
    doomed,  // A sweep has begun: the handler can be found by its id and in no other way.
    gone,    // A gap, which keeps its id for the sake of binary search.
  };
  enum class Form : std::uint8_t {
    function,  // Uses `destroy`.
    wrapped,   // A function that has been given the private `closure`, which holds the notifier.
    object,    // Uses `tie`. The data is the object.
    closure,   // Uses `tie` alone.
  };
  // How a single emission calls it. The program's closures are asked each time instead.
  enum class VaCall : std::uint8_t { direct, marshalled, impossible };

  [[nodiscard]] guint signal_id() const { return rank / 2; }
  [[nodiscard]] bool after() const { return rank % 2 != 0; }
  [[nodiscard]] Chain chain() const { return {signal_id(), detail, after()}; }
  [[nodiscard]] bool is_in(Chain chain) const {
    return rank == chain.rank() && state == State::connected && detail == chain.detail;
  }

  // One comparison for two rare cases.
  [[nodiscard]] bool is_blocked_or_newer_than(HandlerId other) const {
    return (HandlerId{blocks} << kIdBits | id) > other;
  }

  // A C function and its data, with nothing around them.
  [[nodiscard]] bool is_plain() const { return form == Form::function; }
  [[nodiscard]] bool is_plain_and_unswapped() const {
    return form == Form::function && swapped == 0;
  }
  [[nodiscard]] bool is_plain_for_va() const { return is_plain() && va_call == VaCall::direct; }

  [[nodiscard]] gpointer current_data() const {
    return form == Form::closure ? tie->closure->data : data;
  }
  // Null for a closure that the signal's marshaller does not call.
  [[nodiscard]] GCallback current_callback() const;
  // Null if none has been made.
  [[nodiscard]] GClosure* current_closure() const;
  [[nodiscard]] HandlerDescription describe(GTypeInstance* instance) const;

  [[nodiscard]] bool accepts_va_list() const {
    return form == Form::closure ? gsig::accepts_va_list(tie->closure)
                                 : va_call != VaCall::impossible;
  }
  // Makes a private closure if a marshaller is about to see one. Runs no user code.
  [[nodiscard]] Callee callee(const Signal& signal, bool direct) {
    if (form == Form::closure)
      return Callee::of_program(tie->closure);
    if (direct && form != Form::wrapped)
      return Callee::direct(callback, data, swapped);
    return Callee::of_private(form == Form::wrapped ? closure : private_closure(signal));
  }

  [[nodiscard]] bool needs_release() const { return form != Form::function || destroy != nullptr; }
  // May run user code.
  void release() const;

  HandlerId id : kIdBits = 0;
  HandlerId blocks : 16 = 0;
  guint rank : Signal::kIdBits + 1 = 0;
  State state : 2 = State::connected;
  Form form : 2 = Form::function;
  VaCall va_call : 2 = VaCall::impossible;
  guint swapped : 1 = 0;
  GQuark detail = 0;
  Position next = kNowhere;
  Position previous = kNowhere;  // For the first of a chain, the last.
  GCallback callback = nullptr;
  gpointer data = nullptr;
  union {
    GClosureNotify destroy = nullptr;
    GClosure* closure;
    Tie* tie;
  };

 private:
  GClosure* private_closure(const Signal& signal);
};

static_assert(sizeof(Handler) <= 48);

}  // namespace gsig
