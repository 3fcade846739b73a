// Calls that are wrong whatever the state of the program. Each must log and change nothing.

#include "actions.hpp"
#include "world.hpp"

namespace differential {
namespace {

constexpr guint kUnknown = 1000000;
constexpr GSignalFlags kLast = G_SIGNAL_RUN_LAST;
constexpr GSignalMatchType kByData = G_SIGNAL_MATCH_DATA;
const auto bad_mask = static_cast<GSignalMatchType>(G_SIGNAL_MATCH_MASK + 1);

void never() { say("a refused callback was called"); }

gboolean never_hook(GSignalInvocationHint*, guint, const GValue*, gpointer) {
  never();
  return FALSE;
}

// What the calls are made with.
struct Valid {
  gpointer instance;
  GType type;
  guint id;
  const char* name;
  GClosure* closure;
  const GValue* values;
};

guint define(const char* name, GType owner, GType result, GType parameter,
             GSignalFlags flags = kLast, GSignalAccumulator accumulator = nullptr,
             gpointer data = nullptr) {
  return g_signal_new(name, owner, flags, 0, accumulator, data, nullptr, result, 1, parameter);
}

template <typename Call>
void say_result(Call call) {
  if constexpr (std::is_void_v<decltype(call())>) {
    call();
  } else {
    say("= ", call() ? "something" : "nothing");
  }
}

struct Misuse {
  const char* text;
  void (*commit)(const Valid&);
};

#define MISUSE(call)                                                                 \
  {                                                                                  \
#call, []([[maybe_unused]] const Valid& v) { say_result([&] { return call; }); } \
  }

const Misuse misuses[] = {
    MISUSE(define(nullptr, v.type, G_TYPE_NONE, G_TYPE_INT)),
    MISUSE(define("", v.type, G_TYPE_NONE, G_TYPE_INT)),
    MISUSE(define("a::b", v.type, G_TYPE_NONE, G_TYPE_INT)),
    MISUSE(define("_a", v.type, G_TYPE_NONE, G_TYPE_INT)),
    MISUSE(define("a", G_TYPE_INT, G_TYPE_NONE, G_TYPE_INT)),
    MISUSE(define("a_b", v.type, G_TYPE_NONE, G_TYPE_NONE)),
    MISUSE(define("a_b", v.type, G_TYPE_ENUM, G_TYPE_INVALID)),
    MISUSE(define("a_b", v.type, G_TYPE_BOXED, G_TYPE_INT)),
    MISUSE(define("a", v.type, G_TYPE_INVALID, G_TYPE_INT)),
    MISUSE(define("a", v.type, G_TYPE_INT | G_SIGNAL_TYPE_STATIC_SCOPE, G_TYPE_INT)),
    MISUSE(define("a", v.type, G_TYPE_NONE, G_TYPE_INT, kLast, g_signal_accumulator_first_wins)),
    MISUSE(define("a", v.type, G_TYPE_INT, G_TYPE_INT, kLast, nullptr, v.instance)),
    MISUSE(define("a", v.type, G_TYPE_INT, G_TYPE_INT, G_SIGNAL_ACCUMULATOR_FIRST_RUN)),
    MISUSE(g_signal_newv("a", v.type, kLast, v.closure, {}, {}, {}, G_TYPE_NONE, 1, nullptr)),
    MISUSE(g_signal_newv(nullptr, v.type, kLast, v.closure, {}, {}, {}, G_TYPE_NONE, 0, nullptr)),
    MISUSE(g_signal_new_class_handler(nullptr, v.type, kLast, never, {}, {}, {}, G_TYPE_NONE, 0)),
    MISUSE(g_signal_type_cclosure_new(G_TYPE_INT, 64)),
    MISUSE(g_signal_type_cclosure_new(v.type, 1)),
    MISUSE(g_signal_lookup(nullptr, v.type)),
    MISUSE(g_signal_lookup(v.name, G_TYPE_INT)),
    MISUSE(g_signal_parse_name(nullptr, v.type, nullptr, nullptr, FALSE)),
    MISUSE(g_signal_parse_name(v.name, G_TYPE_INT, nullptr, nullptr, FALSE)),
    MISUSE(g_signal_list_ids(G_TYPE_INT, nullptr)),
    MISUSE(g_signal_list_ids(v.type, nullptr)),
    MISUSE(g_signal_query(v.id, nullptr)),
    MISUSE(g_signal_connect_data(nullptr, v.name, never, nullptr, nullptr, {})),
    MISUSE(g_signal_connect_data(v.instance, nullptr, never, nullptr, nullptr, {})),
    MISUSE(g_signal_connect_data(v.instance, v.name, nullptr, nullptr, nullptr, {})),
    MISUSE(g_signal_connect_object(nullptr, v.name, never, nullptr, {})),
    MISUSE(g_signal_connect_object(v.instance, nullptr, never, nullptr, {})),
    MISUSE(g_signal_connect_object(v.instance, v.name, nullptr, nullptr, {})),
    MISUSE(g_signal_connect_object(v.instance, v.name, never, world->param_spec, {})),
    MISUSE(g_signal_connect_closure(nullptr, v.name, v.closure, FALSE)),
    MISUSE(g_signal_connect_closure(v.instance, nullptr, v.closure, FALSE)),
    MISUSE(g_signal_connect_closure(v.instance, v.name, nullptr, FALSE)),
    MISUSE(g_signal_connect_closure_by_id(nullptr, v.id, 0, v.closure, FALSE)),
    MISUSE(g_signal_connect_closure_by_id(v.instance, 0, 0, v.closure, FALSE)),
    MISUSE(g_signal_connect_closure_by_id(v.instance, kUnknown, 0, v.closure, FALSE)),
    MISUSE(g_signal_connect_closure_by_id(v.instance, v.id, 0, nullptr, FALSE)),
    MISUSE(g_signal_handler_block(nullptr, 1)),
    MISUSE(g_signal_handler_block(v.instance, 0)),
    MISUSE(g_signal_handler_unblock(nullptr, 1)),
    MISUSE(g_signal_handler_unblock(v.instance, 0)),
    MISUSE(g_signal_handler_disconnect(nullptr, 1)),
    MISUSE(g_signal_handler_disconnect(v.instance, 0)),
    MISUSE(g_signal_handler_disconnect(v.instance, G_MAXULONG)),
    MISUSE(g_signal_handler_is_connected(nullptr, 1)),
    MISUSE((g_clear_signal_handler)(nullptr, v.instance)),
    MISUSE(g_signal_handler_find(nullptr, kByData, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handler_find(v.instance, bad_mask, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handler_find(v.instance, G_SIGNAL_MATCH_ID, kUnknown, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_block_matched(nullptr, kByData, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_block_matched(v.instance, bad_mask, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_unblock_matched(nullptr, kByData, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_unblock_matched(v.instance, bad_mask, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_disconnect_matched(nullptr, kByData, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_disconnect_matched(v.instance, bad_mask, 0, 0, {}, {}, {})),
    MISUSE(g_signal_handlers_destroy(nullptr)),
    MISUSE(g_signal_has_handler_pending(nullptr, v.id, 0, FALSE)),
    MISUSE(g_signal_has_handler_pending(v.instance, 0, 0, FALSE)),
    MISUSE(g_signal_emit(nullptr, v.id, 0)),
    MISUSE(g_signal_emit(v.instance, 0, 0)),
    MISUSE(g_signal_emit(v.instance, kUnknown, 0)),
    MISUSE(g_signal_emit_by_name(nullptr, v.name)),
    MISUSE(g_signal_emit_by_name(v.instance, nullptr)),
    MISUSE(g_signal_emitv(nullptr, v.id, 0, nullptr)),
    MISUSE(g_signal_emitv(v.values, 0, 0, nullptr)),
    MISUSE(g_signal_emitv(v.values, kUnknown, 0, nullptr)),
    MISUSE(g_signal_emitv(v.values + 1, v.id, 0, nullptr)),
    MISUSE(g_signal_stop_emission(nullptr, v.id, 0)),
    MISUSE(g_signal_stop_emission(v.instance, 0, 0)),
    MISUSE(g_signal_stop_emission(v.instance, kUnknown, 0)),
    MISUSE(g_signal_stop_emission_by_name(nullptr, v.name)),
    MISUSE(g_signal_stop_emission_by_name(v.instance, nullptr)),
    MISUSE(g_signal_get_invocation_hint(nullptr)),
    MISUSE(g_signal_chain_from_overridden(nullptr, nullptr)),
    MISUSE(g_signal_chain_from_overridden(v.values + 1, nullptr)),
    MISUSE(g_signal_chain_from_overridden_handler(nullptr)),
    MISUSE(g_signal_add_emission_hook(0, 0, never_hook, nullptr, nullptr)),
    MISUSE(g_signal_add_emission_hook(kUnknown, 0, never_hook, nullptr, nullptr)),
    MISUSE(g_signal_add_emission_hook(v.id, 0, nullptr, nullptr, nullptr)),
    MISUSE(g_signal_remove_emission_hook(0, 1)),
    MISUSE(g_signal_remove_emission_hook(kUnknown, 1)),
    MISUSE(g_signal_remove_emission_hook(v.id, 0)),
    MISUSE(g_signal_set_va_marshaller(0, v.type, g_cclosure_marshal_generic_va)),
    MISUSE(g_signal_set_va_marshaller(kUnknown, v.type, g_cclosure_marshal_generic_va)),
    MISUSE(g_signal_set_va_marshaller(v.id, v.type, nullptr)),
    MISUSE(g_signal_override_class_closure(0, v.type, v.closure)),
    MISUSE(g_signal_override_class_closure(v.id, v.type, nullptr)),
    MISUSE(g_signal_override_class_closure(v.id, G_TYPE_INVALID, v.closure)),
    MISUSE(g_signal_override_class_handler(nullptr, v.type, never)),
    MISUSE(g_signal_override_class_handler(v.name, G_TYPE_NONE, never)),
    MISUSE(g_signal_override_class_handler(v.name, v.type, nullptr)),
    MISUSE(g_signal_override_class_handler("unheard-of", v.type, never)),
    MISUSE(g_signal_override_class_handler("a::b", v.type, never)),
};

}  // namespace

void break_precondition(Dice& dice) {
  const Place place = pick_place(dice);
  if (place.instance == nullptr) {
    return;
  }
  GValue values[2] = {};
  g_value_set_pointer(g_value_init(&values[0], G_TYPE_POINTER), place.instance->pointer);
  g_value_init(&values[1], G_TYPE_POINTER);
  GClosure* closure = g_cclosure_new(never, nullptr, nullptr);

  const Misuse& misuse = dice.among(misuses);
  say(misuse.text, " with ", place);
  const Indent indent;
  misuse.commit({place.instance->pointer, place.instance->type, place.signal->id,
                 place.signal->name.c_str(), closure, values});
  say("leaves the closure", If{closure->floating != 0, " floating"}, " with refs ",
      closure->ref_count);
  g_closure_sink(closure);
}

}  // namespace differential
