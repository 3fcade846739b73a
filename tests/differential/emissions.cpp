// Emitting, stopping and chaining, and emission hooks.

#include <algorithm>

#include "actions.hpp"
#include "callees.hpp"

namespace differential {
namespace {

// Keeps an emission on record for a scope.
class Emitting {
 public:
  Emitting(const Place& place, bool uses_gvalues) {
    const Signal& signal = *place.signal;
    world->emissions.push_back(
        {place,
         uses_gvalues || signal.overrides > 0 || !G_TYPE_IS_OBJECT(signal.owner) ||
             (signal.flags & (G_SIGNAL_NO_RECURSE | G_SIGNAL_MUST_COLLECT)) != 0,
         world->on_second_thread});
  }
  Emitting(const Emitting&) = delete;
  ~Emitting() { world->emissions.pop_back(); }

 private:
  Indent indent_;
};

Value pointer_argument(gconstpointer pointer) {
  return {G_TYPE_POINTER, {.pointer = const_cast<gpointer>(pointer)}};
}

Value uint_argument(guint number) { return {G_TYPE_UINT, {.narrow = static_cast<gint>(number)}}; }

void emit_through_valist(gpointer instance, guint id, GQuark detail, ...) {
  va_list arguments;
  va_start(arguments, detail);
  g_signal_emit_valist(instance, id, detail, arguments);
  va_end(arguments);
}

// Calls `function(values, result)` with a result that is fresh, used, unset or missing.
template <typename Call>
void call_with_values(Dice& dice, const Place& place, bool needs_result, Call function) {
  const Signature& signature = place.signal->signature;
  const bool has_result = !dice.chance(signature.result == G_TYPE_NONE ? 70 : 8) || needs_result;
  const unsigned seed = dice.chance(50) ? dice.roll() : 0;
  const ValueArray values(place.instance->pointer, signature, dice);
  GValue result = G_VALUE_INIT;
  const bool is_unset = dice.chance(4) && !needs_result;
  if (has_result && !is_unset && signature.result != G_TYPE_NONE) {
    move_into(g_value_init(&result, signature.result), make_value(signature.result, seed));
  }
  GValue* location = has_result ? &result : nullptr;
  say("the result starts as ", location);
  function(values.get(), location);
  say("result ", location);
  g_value_unset(&result);
}

// Stock may abort if a handler chains up in a single emission, or use another thread's emission
// after it has ended.
bool may_chain(const Emission& emission) {
  return emission.on_second_thread == world->on_second_thread && emission.running != Role::none &&
         (emission.uses_gvalues || emission.running == Role::class_closure);
}

// g_signal_emitv() does nothing for want of handlers, and stock counts those it has yet to release.
bool may_have_only_unreleased_handlers(const Place& place) {
  return (is_emitting(place) || place.instance->matching.active) &&
         g_signal_handler_find(place.instance->pointer, G_SIGNAL_MATCH_ID, place.signal->id, 0,
                               nullptr, nullptr, nullptr) == 0;
}

// From 2.78, stock loses a hook that is removed while it runs.
bool may_remove(const Hook& hook) { return hook.running == 0 || !glib_is_at_least(78); }

gboolean run_hook(GSignalInvocationHint* hint, guint count, const GValue* values, gpointer data) {
  Hook& hook = *static_cast<Hook*>(data);
  Emission& emission = world->emissions.back();
  say("hook ", hook.id, " runs with ", hint,
      If{hint != g_signal_get_invocation_hint(g_value_peek_pointer(values)), " of its own"});
  say_values(count, values);
  emission.uses_gvalues = true;
  if (hook.rewrite_seed != 0 && count > 1) {
    auto* argument = const_cast<GValue*>(&values[1 + hook.rewrite_seed % (count - 1)]);
    move_into(argument, make_value(G_VALUE_TYPE(argument), hook.rewrite_seed));
    say("  and puts in ", argument);
  }
  {
    const Scoped running(hook.running, hook.running + 1);
    const Scoped role(emission.running, Role::handler);
    perform(hook.behaviour, emission.place);
  }
  const bool stays = --hook.calls_left != 0 || !may_remove(hook);
  say("  returns ", stays);
  return stays;
}

void release_hook(gpointer data) {
  Hook& hook = *static_cast<Hook*>(data);
  hook.released = true;
  say("hook ", hook.id, " is released");
  perform(hook.on_release, {world->focus.instance, hook.signal, 0});
}

}  // namespace

void emit(Dice& dice) {
  Place place = pick_place(dice);
  if (place.instance == nullptr) {
    return;
  }
  const unsigned way = dice.below(8);
  const Value instance = pointer_argument(place.instance->pointer);
  if (way >= 5) {
    const std::string name = pick_name(dice, place);
    say("emit_by_name ", *place.instance, " \"", name, "\"");
    const Emitting emitting(place, false);
    // Programs mostly pass a string that stays where it is.
    const char* text = way == 5 ? name.c_str() : g_intern_string(name.c_str());
    call_variadic(G_CALLBACK(g_signal_emit_by_name), {instance, pointer_argument(text)},
                  place.signal->signature, dice);
  } else {
    say(way == 4 ? "emit_valist " : "emit ", place);
    const Emitting emitting(place, false);
    call_variadic(way == 4 ? G_CALLBACK(emit_through_valist) : G_CALLBACK(g_signal_emit),
                  {instance, uint_argument(place.signal->id), uint_argument(place.detail)},
                  place.signal->signature, dice);
  }
}

void emit_values(Dice& dice) {
  const Place place = pick_place(dice);
  if (place.instance == nullptr || may_have_only_unreleased_handlers(place)) {
    return;
  }
  say("emitv ", place);
  const Emitting emitting(place, true);
  // Stock would hand the accumulator a missing result.
  call_with_values(dice, place, place.signal->has_accumulator,
                   [&](const GValue* values, GValue* result) {
                     g_signal_emitv(values, place.signal->id, place.detail, result);
                   });
}

void notify(Dice& dice) {
  Instance* instance = pick_instance(dice);
  if (instance == nullptr || !G_TYPE_IS_OBJECT(instance->type) ||
      (instance->disposing && instance->revived)) {
    return;
  }
  instance->notified_in_dispose = instance->notified_in_dispose || instance->disposing;
  auto* object = static_cast<GObject*>(instance->pointer);
  const char* property = dice.chance(40) ? "line-width" : "size";
  const bool sets_both = dice.chance(25);
  const Place place{instance, &world->signals.front(), g_quark_from_static_string(property)};
  say(sets_both ? "set both properties of " : "object_notify ", place);
  const Emitting emitting(place, true);
  if (sets_both) {
    g_object_set(object, "size", TRUE, "line-width", TRUE, nullptr);
  } else {
    g_object_notify(object, property);
  }
}

void stop(Dice& dice) {
  Place place = pick_place(dice);
  if (dice.chance(50) && !world->emissions.empty()) {
    place = dice.among(world->emissions).place;
  }
  if (place.instance == nullptr || place.instance->gone) {
    return;
  }
  if (dice.chance(40)) {
    const std::string name = pick_name(dice, place);
    say("stop_emission_by_name ", *place.instance, " \"", name, "\"");
    g_signal_stop_emission_by_name(place.instance->pointer, name.c_str());
  } else {
    say("stop_emission ", place);
    g_signal_stop_emission(place.instance->pointer, place.signal->id, place.detail);
  }
}

void chain_up(Dice& dice) {
  if (const Place place = pick_place(dice); place.instance != nullptr) {
    chain_up_at(dice, place);
  }
}

void chain_up_at(Dice& dice, Place place) {
  const auto newest =
      std::find_if(world->emissions.rbegin(), world->emissions.rend(),
                   [&](const Emission& each) { return each.place.instance == place.instance; });
  if (newest != world->emissions.rend()) {
    if (!may_chain(*newest)) {
      return;
    }
    place = newest->place;
  }
  const bool with_values = dice.chance(50);
  say(with_values ? "chain_from_overridden " : "chain_from_overridden_handler ", *place.instance);
  const Emitting emitting(place, true);
  if (with_values) {
    call_with_values(dice, place, false, g_signal_chain_from_overridden);
  } else {
    call_variadic(G_CALLBACK(g_signal_chain_from_overridden_handler),
                  {pointer_argument(place.instance->pointer)}, place.signal->signature, dice);
  }
}

void add_hook(Dice& dice) {
  const Place place = pick_place(dice);
  if (place.instance == nullptr) {
    return;
  }
  Hook& hook = world->hooks.emplace_back();
  hook.signal = place.signal;
  hook.behaviour = pick_behaviour(dice);
  hook.on_release = dice.chance(30) ? pick_behaviour(dice) : Behaviour{};
  hook.calls_left = dice.chance(40) ? 1 + dice.below(3) : G_MAXUINT;
  hook.rewrite_seed = dice.chance(20) ? dice.roll() : 0;
  say("add_emission_hook ", place, hook.behaviour);
  hook.id =
      g_signal_add_emission_hook(place.signal->id, place.detail, run_hook, &hook, release_hook);
  say("  = ", hook.id);
}

void remove_hook(Dice& dice) {
  if (world->hooks.empty()) {
    return;
  }
  const Hook& hook = dice.among(world->hooks);
  const Signal& signal = dice.chance(5) ? dice.among(world->signals) : *hook.signal;
  if (may_remove(hook)) {
    say("remove_emission_hook #", signal.id, " ", hook.id);
    const Indent indent;
    g_signal_remove_emission_hook(signal.id, hook.id);
  }
}

}  // namespace differential
