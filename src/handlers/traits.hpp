// What an emission asks of a handler, in one word. The fields lie so that each frequent question
// takes one comparison. From the highest bit they are:
//
//   detail (32), state (2), signal id (24), after (1), form (2), swapped (1), va call (2)
#pragma once

#include <glib-object.h>

#include <cstdint>

#include "base/hot_path.hpp"
#include "registry/signal.hpp"

namespace gsig {

// What is emitted, or what a handler is connected to.
struct Topic {
  bool operator==(const Topic&) const = default;

  guint signal_id;
  GQuark detail;
};

class Traits {
 public:
  enum class State : std::uint8_t {
    active,
    blocked,
    doomed,  // A sweep has begun: the handler can be found by its id and in no other way.
    gone,    // A gap, which keeps its id for the sake of binary search.
  };
  enum class Form : std::uint8_t {
    function,  // Uses `destroy`.
    closure,   // Uses `watch`, and no callback.
    wrapped,   // A function that has been given the private `closure`, which holds the notifier.
    object,    // Uses `watch`.
  };
  // How a single emission calls it. The program's closures are asked each time instead.
  enum class VaCall : std::uint8_t {
    direct,
    marshalled,
    impossible,
  };

  // What a search asks of the traits. It begins by asking only that the handler be connected.
  class Pattern {
   public:
    void require_signal(guint signal_id) { require(kSignal, Signal::kLastId, signal_id); }
    void require_detail(GQuark detail) { require(kDetail, G_MAXUINT32, detail); }
    void require_unblocked() { require(kState, 3, static_cast<guint>(State::active)); }

    [[nodiscard]] bool fits(Traits traits) const { return (traits.word_ & mask_) == wanted_; }

   private:
    void require(int lowest, guint bits, guint value) {
      mask_ |= at(lowest, bits);
      wanted_ |= at(lowest, value);
    }

    std::uint64_t mask_ = at(kState, State::doomed);  // The bit that it shares with `gone`.
    std::uint64_t wanted_ = 0;
  };

  Traits() = default;
  // Of an active handler.
  Traits(Topic topic, bool after, Form form = Form::function, bool swapped = false,
         VaCall va_call = VaCall::direct)
      : word_(at(kDetail, topic.detail) | at(kSignal, topic.signal_id) | at(kAfter, after) |
              at(kForm, form) | at(kSwapped, swapped) | at(kVaCall, va_call)) {}

  // No handler has these, since no signal has id 0.
  static Traits of_no_handler() { return {{0, 0}, false}; }
  bool operator==(const Traits&) const = default;

  [[nodiscard]] GQuark detail() const { return word_ >> kDetail; }
  [[nodiscard]] State state() const { return field<State>(kState, kDetail); }
  [[nodiscard]] guint signal_id() const { return field<guint>(kSignal, kState); }
  [[nodiscard]] bool is_after() const { return field<bool>(kAfter, kSignal); }
  [[nodiscard]] Form form() const { return field<Form>(kForm, kAfter); }
  [[nodiscard]] bool is_swapped() const { return field<bool>(kSwapped, kForm); }
  [[nodiscard]] VaCall va_call() const { return field<VaCall>(kVaCall, kSwapped); }

  [[nodiscard]] Topic topic() const { return {signal_id(), detail()}; }
  [[nodiscard]] bool has_form(Form form) const { return (word_ & at(kForm, 3)) == at(kForm, form); }
  [[nodiscard]] bool is_active() const { return (word_ & at(kState, 3)) == 0; }
  [[nodiscard]] bool is_connected() const { return (word_ & at(kState, State::doomed)) == 0; }
  // Whether its form is `wrapped` or `object`.
  [[nodiscard]] bool may_have_private_closure() const {
    return (word_ & at(kForm, Form::wrapped)) != 0;
  }
  // Searches and sweeps go by rank: by signal, and normal handlers before after handlers.
  [[nodiscard]] guint rank() const { return field<guint>(kAfter, kState); }

  // Whether it is active, and for the signal with this detail or with none.
  [[nodiscard]] [[gnu::always_inline]] bool hears(Topic emitted) const {
    return field<guint>(kSignal, kDetail) == emitted.signal_id &&
           (GSIGNAL_USUALLY(detail() == emitted.detail) || detail() == 0);
  }
  // Whether they differ at most in the va call.
  [[nodiscard]] bool is_like(Traits other) const {
    return (word_ | at(kVaCall, 3)) == (other.word_ | at(kVaCall, 3));
  }
  [[nodiscard]] bool is_direct_for_va() const { return va_call() == VaCall::direct; }
  // Whether g_signal_connect() could have made it, and it is_direct_for_va().
  [[nodiscard]] bool is_direct_function() const { return field<guint>(kVaCall, kSignal) == 0; }

  void set_state(State state) { word_ = (word_ & ~at(kState, 3)) | at(kState, state); }
  void set_form(Form form) { word_ = (word_ & ~at(kForm, 3)) | at(kForm, form); }

 private:
  // The lowest bit of each field.
  static constexpr int kVaCall = 0;
  static constexpr int kSwapped = kVaCall + 2;
  static constexpr int kForm = kSwapped + 1;
  static constexpr int kAfter = kForm + 2;
  static constexpr int kSignal = kAfter + 1;
  static constexpr int kState = kSignal + Signal::kIdBits;
  static constexpr int kDetail = kState + 2;
  static_assert(kDetail == 32);

  template <typename T>
  static constexpr std::uint64_t at(int lowest, T value) {
    return static_cast<std::uint64_t>(value) << lowest;
  }

  template <typename T>
  [[nodiscard]] T field(int lowest, int end) const {
    return static_cast<T>(static_cast<std::uint32_t>(word_ & (at(end, 1) - 1)) >> lowest);
  }

  std::uint64_t word_ = at(kState, State::gone);
};

}  // namespace gsig
