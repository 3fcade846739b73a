// src/marshal: value types, call plans, arguments, results and callees.
#include <array>
#include <cstdarg>

#include "marshal/arguments.hpp"
#include "marshal/call_plan.hpp"
#include "marshal/callee.hpp"
#include "marshal/closures.hpp"
#include "marshal/result.hpp"
#include "marshal/slot_closure.hpp"
#include "marshal/value_type.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

constexpr GType kStaticString = G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE;

// An int with a value table of its own, which notes when a value is freed.
GType odd_int_type() {
  static const GType type = [] {
    GTypeValueTable table = *g_type_value_table_peek(G_TYPE_INT);
    table.value_free = [](GValue* value) { note(text("free:%d", value->data[0].v_int)); };
    GTypeInfo info{};
    info.value_table = &table;
    return g_type_register_static(G_TYPE_INT, "UnitOddInt", &info, GTypeFlags{});
  }();
  return type;
}

// A plan is permanent, so each belongs to a signal.
const CallPlan& plan_of(GType result, std::vector<GType> parameters,
                        GClosureMarshal marshaller = nullptr) {
  return define(new_type(),
                {.marshaller = marshaller, .result = result, .parameters = std::move(parameters)})
      .plan;
}

void with_list(const std::function<void(va_list&)>* use, ...) {
  va_list list;
  va_start(list, use);
  (*use)(list);
  va_end(list);
}

// Calls use(list) with the other arguments in the list.
template <typename... Values>
void listing(const std::function<void(va_list&)>& use, Values... values) {
  with_list(&use, values...);
}

void noting_marshaller(GClosure* closure, GValue* /*result*/, guint count, const GValue* /*values*/,
                       gpointer /*hint*/, gpointer marshal_data) {
  note(text("marshal:%u%s%s", count, closure->in_marshal != 0 ? "" : ":outside",
            marshal_data != nullptr ? ":data" : ""));
}

TEST(ValueTypes, ADerivedTypeHasTheKindOfItsFundamental) {
  EXPECT_EQ(ValueType::of(G_TYPE_NONE).kind, Kind::none);
  EXPECT_EQ(ValueType::of(G_TYPE_UINT).kind, Kind::integer);
  EXPECT_EQ(ValueType::of(G_TYPE_GTYPE).kind, Kind::word);
  EXPECT_EQ(ValueType::of(G_TYPE_UNICODE_TYPE).kind, Kind::enumeration);
  EXPECT_EQ(ValueType::of(G_TYPE_BINDING_FLAGS).kind, Kind::flags);
  EXPECT_EQ(ValueType::of(G_TYPE_STRV).kind, Kind::boxed);
  EXPECT_EQ(ValueType::of(G_TYPE_PARAM_INT).kind, Kind::param);
  EXPECT_EQ(ValueType::of(G_TYPE_INITIALLY_UNOWNED).kind, Kind::object);
}

TEST(ValueTypes, AnInterfaceThatRequiresAnObjectIsAnObject) {
  const GType interface = new_interface();
  g_type_interface_add_prerequisite(interface, G_TYPE_OBJECT);
  EXPECT_EQ(ValueType::of(interface).kind, Kind::object);
}

TEST(ValueTypes, ATypeWithItsOwnValueTableIsLeftToTheHost) {
  EXPECT_EQ(ValueType::of(odd_int_type()).kind, Kind::other);
}

TEST(ValueTypes, StaticScopeIsSplitFromTheType) {
  const ValueType type = ValueType::of(kStaticString);
  EXPECT_EQ(type.type, G_TYPE_STRING);
  EXPECT_TRUE(type.static_scope);
  EXPECT_FALSE(ValueType::of(G_TYPE_STRING).static_scope);
}

TEST(CallPlans, WithoutAMarshallerASignalGetsGLibsOwn) {
  EXPECT_EQ(plan_of(G_TYPE_NONE, {}).marshaller, g_cclosure_marshal_VOID__VOID);
  EXPECT_EQ(plan_of(G_TYPE_NONE, {G_TYPE_INT64}).marshaller, g_cclosure_marshal_generic);
  EXPECT_EQ(plan_of(G_TYPE_INT, {}).marshaller, g_cclosure_marshal_generic);
  const CallPlan& plan = plan_of(G_TYPE_NONE, {kStaticString});
  EXPECT_EQ(plan.marshaller, g_cclosure_marshal_VOID__STRING);
  EXPECT_EQ(plan.initial_va_marshaller, g_cclosure_marshal_VOID__STRINGv);
  EXPECT_EQ(plan.declared_types[0], kStaticString);
}

TEST(CallPlans, ACallIsDirectOnlyWhereLeavingOutTheMarshallerCannotBeNoticed) {
  EXPECT_TRUE(plan_of(G_TYPE_NONE, {G_TYPE_INT}).direct);
  EXPECT_TRUE(plan_of(G_TYPE_NONE, {G_TYPE_INT}, g_cclosure_marshal_VOID__INT).direct);
  EXPECT_TRUE(plan_of(G_TYPE_NONE, {G_TYPE_INT}, g_cclosure_marshal_generic).direct);
  EXPECT_FALSE(plan_of(G_TYPE_NONE, {G_TYPE_INT}, g_cclosure_marshal_VOID__VOID).direct);
  EXPECT_FALSE(plan_of(G_TYPE_NONE, {G_TYPE_INT}, noting_marshaller).direct);
  EXPECT_FALSE(plan_of(G_TYPE_NONE, {odd_int_type()}).direct);
  EXPECT_FALSE(plan_of(odd_int_type(), {}).direct);
}

TEST(CallPlans, LibffiIsUsedOnlyWhenTheRegistersRunOut) {
  const auto convention = [](std::size_t words, std::size_t floats) {
    std::vector<GType> parameters(words, G_TYPE_POINTER);
    parameters.resize(words + floats, G_TYPE_DOUBLE);
    return plan_of(G_TYPE_NONE, parameters).convention;
  };
  constexpr std::size_t kWords = kWordRegisters - 2;
  EXPECT_EQ(convention(kWords, 0), Convention::words);
  EXPECT_EQ(convention(kWords, kFloatRegisters), Convention::words_and_floats);
  EXPECT_EQ(convention(kWords + 1, 0), Convention::ffi);
  EXPECT_EQ(convention(0, kFloatRegisters + 1), Convention::ffi);
}

class Marshalling : public CoreTest {
 protected:
  // Collects the values as a full emission does, and passes them to `use`. False after an error.
  template <typename... Values>
  bool collected(const CallPlan& plan, const std::function<void(Arguments&)>& use,
                 Values... values) {
    bool valid = false;
    const auto collect = [&](va_list& list) {
      Arguments arguments = room_for(plan);
      valid = arguments.collect<Reader::value_table>(list);
      if (valid) {
        use(arguments);
        arguments.release();
      }
    };
    listing(collect, values...);
    return valid;
  }

  // Calls the function directly, and delivers its result as an emission does.
  template <typename Result, typename... Parameters, typename... Values>
  Result call(const CallPlan& plan, Result (*function)(Parameters...), Values... values) {
    GValue value;
    init_result(plan.result, value);
    collected(
        plan,
        [&](Arguments& arguments) {
          arguments.call(reinterpret_cast<GCallback>(function), &data, false, &value);
        },
        values...);
    std::array<Result, 2> results{};
    listing([&](va_list& list) { deliver_result(plan.result, value, list); }, results.data());
    EXPECT_EQ(results[1], Result{}) << "The result overran its variable.";
    return results[0];
  }

  Arguments room_for(const CallPlan& plan) {
    fill(values_[0], type, word_of(bell.get()));
    return {plan, bell.get(), values_.data()};
  }

  int data = 1000;

 private:
  std::array<GValue, 16> values_{};
};

using DirectCalls = Marshalling;

TEST_F(DirectCalls, WordsArriveWithTheirSignsAndWidths) {
  const auto function = +[](gpointer, gint a, guint b, gint64 c, gint d, int* data) {
    note(text("%d %u %" G_GINT64_FORMAT " %d %d", a, b, c, d, *data));
    return G_MININT64;
  };
  const CallPlan& plan =
      plan_of(G_TYPE_INT64, {G_TYPE_INT, G_TYPE_UINT, G_TYPE_INT64, G_TYPE_UNICODE_TYPE});
  EXPECT_EQ(call(plan, function, -1, G_MAXUINT, gint64{-5'000'000'000}, -2), G_MININT64);
  EXPECT_EQ(trace(), "-1 4294967295 -5000000000 -2 1000");
}

TEST_F(DirectCalls, FloatsAndWordsMayAlternate) {
  const auto function = +[](gpointer, float a, gint b, double c, gint d, float e, int* data) {
    note(text("%g %d %g %d %g %d", a, b, c, d, e, *data));
    return 0.75F;
  };
  const CallPlan& plan =
      plan_of(G_TYPE_FLOAT, {G_TYPE_FLOAT, G_TYPE_INT, G_TYPE_DOUBLE, G_TYPE_INT, G_TYPE_FLOAT});
  EXPECT_EQ(call(plan, function, 1.5, 2, 3.25, 4, -5.5), 0.75F);
  EXPECT_EQ(trace(), "1.5 2 3.25 4 -5.5 1000");
}

TEST_F(DirectCalls, WhatTheRegistersCannotHoldArrivesToo) {
  const auto function =
      +[](gpointer, gint a, gint b, float c, gint d, gint e, gint f, gint g, gint h, int* data) {
        note(text("%d %d %g %d %d %d %d %d %d", a, b, c, d, e, f, g, h, *data));
        return 1e100;
      };
  std::vector<GType> parameters(8, G_TYPE_INT);
  parameters[2] = G_TYPE_FLOAT;
  EXPECT_EQ(call(plan_of(G_TYPE_DOUBLE, parameters), function, 1, 2, 3.5, 4, 5, 6, 7, -8), 1e100);
  EXPECT_EQ(trace(), "1 2 3.5 4 5 6 7 -8 1000");
}

TEST_F(DirectCalls, SwappingExchangesTheInstanceAndTheDataInEveryConvention) {
  const auto expect_swapped = [&](const CallPlan& plan, auto function, auto... values) {
    collected(
        plan,
        [&](Arguments& arguments) { arguments.call(G_CALLBACK(+function), &data, true, nullptr); },
        values...);
    EXPECT_EQ(trace(),
              text("%p %p", static_cast<gpointer>(&data), static_cast<gpointer>(bell.get())));
  };
  static constexpr auto kNoteEnds = [](gpointer a, gpointer z) { note(text("%p %p", a, z)); };
  expect_swapped(plan_of(G_TYPE_NONE, {}), kNoteEnds);
  expect_swapped(
      plan_of(G_TYPE_NONE, {G_TYPE_DOUBLE}),
      [](gpointer a, double, gpointer z) { kNoteEnds(a, z); }, 1.0);
  expect_swapped(
      plan_of(G_TYPE_NONE, std::vector<GType>(5, G_TYPE_INT)),
      [](gpointer a, int, int, int, int, int, gpointer z) { kNoteEnds(a, z); }, 1, 2, 3, 4, 5);
}

using Collecting = Marshalling;

TEST_F(Collecting, AStringIsCopiedUnlessItsScopeIsStatic) {
  const char* const word = "word";
  const auto check = [&](Arguments& arguments) {
    ASSERT_EQ(arguments.count(), 4U);
    EXPECT_NE(g_value_get_string(&arguments.values()[1]), word);
    EXPECT_STREQ(g_value_get_string(&arguments.values()[1]), word);
    EXPECT_EQ(g_value_get_string(&arguments.values()[2]), word);
    EXPECT_EQ(g_value_get_string(&arguments.values()[3]), nullptr);
  };
  EXPECT_TRUE(collected(plan_of(G_TYPE_NONE, {G_TYPE_STRING, kStaticString, G_TYPE_STRING}), check,
                        word, word, nullptr));
}

TEST_F(Collecting, AnObjectIsReferencedWhateverItsScope) {
  const CallPlan& plan = plan_of(G_TYPE_NONE, {type, type | G_SIGNAL_TYPE_STATIC_SCOPE});
  const auto check = [&](Arguments& /*arguments*/) { EXPECT_EQ(bell.references(), 3U); };
  EXPECT_TRUE(collected(plan, check, bell.object(), bell.object()));
  EXPECT_EQ(bell.references(), 1U);
}

TEST_F(Collecting, AnObjectOfTheWrongTypeIsReportedAndWhatCameBeforeIsLetGo) {
  const CallPlan& plan = plan_of(G_TYPE_NONE, {type, new_type()});
  EXPECT_FALSE(collected(plan, nullptr, bell.object(), bell.object()));
  EXPECT_EQ(logged(), misuse("invalid object type '%s' for value type '%s'", g_type_name(type),
                             g_type_name(plan.parameters[1].type)));
  EXPECT_EQ(bell.references(), 1U);
}

TEST_F(Collecting, ValuesOfAnOwnTableAreFreedThroughItFromLeftToRight) {
  const auto use = [](Arguments& /*arguments*/) { note("use"); };
  collected(plan_of(G_TYPE_NONE, {odd_int_type(), odd_int_type()}), use, 1, 2);
  EXPECT_EQ(trace(), "use free:1 free:2");
}

TEST_F(Collecting, SkippingTouchesNothingAndStopsAtWhatFollows) {
  const CallPlan& plan =
      plan_of(G_TYPE_NONE, {G_TYPE_STRING, G_TYPE_FLOAT, odd_int_type(), G_TYPE_OBJECT});
  const auto skip = [&](va_list& list) {
    Arguments::skip(plan, list);
    EXPECT_EQ(va_arg(list, int), 77);
    EXPECT_EQ(va_arg(list, double), 0.5);
  };
  listing(skip, GINT_TO_POINTER(1), 2.0, 3, GINT_TO_POINTER(4), 77, 0.5);
}

TEST_F(Collecting, TheProgramsValuesAllowDirectCallsOnlyIfTheirTypesAreTheSignals) {
  const CallPlan& plan = plan_of(G_TYPE_INT, {G_TYPE_OBJECT});
  const auto is_direct = [&](GType parameter, GType result) {
    std::array<GValue, 3> values{};
    fill(values[1], parameter, 0);
    fill(values[2], result, 0);
    Arguments arguments(plan, bell.get(), values.data());
    arguments.adopt(result != G_TYPE_INVALID ? &values[2] : nullptr);
    return arguments.allow_direct_calls();
  };
  EXPECT_TRUE(is_direct(G_TYPE_OBJECT, G_TYPE_INT));
  EXPECT_TRUE(is_direct(type, G_TYPE_INT));
  EXPECT_FALSE(is_direct(G_TYPE_POINTER, G_TYPE_INT));
  EXPECT_FALSE(is_direct(G_TYPE_OBJECT, G_TYPE_UINT));
  EXPECT_FALSE(is_direct(G_TYPE_OBJECT, G_TYPE_INVALID));
}

using ResultValues = Marshalling;

TEST_F(ResultValues, ANarrowOneIgnoresWhatLiesAboveItInTheRegister) {
  const auto taken = [](GType type, Word returned) {
    GValue value;
    init_result(ValueType::of(type), value);
    take_result(ValueType::of(type).kind, value, 0xdeadbeef00000000 | returned);
    return value;
  };
  GValue value = taken(G_TYPE_CHAR, 0x12ff);
  EXPECT_EQ(value.data[0].v_int, -1);
  value = taken(G_TYPE_UCHAR, 0x12ff);
  EXPECT_EQ(value.data[0].v_uint, 255U);
  value = taken(G_TYPE_BOOLEAN, 0);
  EXPECT_EQ(g_value_get_boolean(&value), FALSE);
  value = taken(G_TYPE_BOOLEAN, 0x100);
  EXPECT_EQ(g_value_get_boolean(&value), TRUE);
  value = taken(G_TYPE_UNICODE_TYPE, 0xfffffffe);
  EXPECT_EQ(value.data[0].v_long, -2);
}

TEST_F(ResultValues, EachFillsJustItsOwnVariable) {
  EXPECT_EQ(call(
                plan_of(G_TYPE_CHAR, {}), +[]() -> gint8 { return -3; }),
            -3);
  EXPECT_EQ(call(
                plan_of(G_TYPE_UNICODE_TYPE, {}), +[]() -> gint { return -4; }),
            -4);
}

TEST_F(ResultValues, AnObjectsReferencePassesFromTheCalleeToTheEmitter) {
  const auto function = +[](GObject* self) { return g_object_ref(self); };
  EXPECT_EQ(call(plan_of(type, {}), function), bell.object());
  EXPECT_EQ(bell.references(), 2U);
  g_object_unref(bell.object());
}

TEST_F(ResultValues, ReplacingOrResettingOneLetsGoOfWhatItHeld) {
  const ValueType result = ValueType::of(type);
  GValue value;
  init_result(result, value);
  for (int callee = 0; callee < 2; ++callee)
    take_result(result.kind, value, word_of(g_object_ref(bell.object())));
  EXPECT_EQ(bell.references(), 2U);
  reset_result(result, value);
  EXPECT_EQ(bell.references(), 1U);
  EXPECT_EQ(g_value_get_object(&value), nullptr);
}

TEST_F(ResultValues, ANullLocationIsReportedInTheValueTablesWords) {
  const ValueType result = ValueType::of(G_TYPE_INT);
  GValue value;
  init_result(result, value);
  listing([&](va_list& list) { deliver_result(result, value, list); }, nullptr);
  EXPECT_EQ(logged(), null_int_location());
}

class Callees : public Marshalling {
 protected:
  GClosure* adopted(GClosure* closure) {
    offer_marshallers(closure, plan.marshaller, plan.initial_va_marshaller);
    adopt_closure(closure);
    return closure;
  }
  void invoke_with_values(const Callee& callee) {
    collected(plan, [&](Arguments& arguments) { invoke(callee, arguments, nullptr, nullptr); });
  }
  void invoke_both_ways(GClosure* closure) {
    invoke_with_values(Callee::of_program(closure));
    listing([&](va_list& list) {
      Arguments arguments = room_for(plan);
      invoke_va(Callee::of_program(closure), arguments, list, nullptr);
    });
  }

  const CallPlan& plan = plan_of(G_TYPE_NONE, {});
};

TEST_F(Callees, AdoptingTakesTheFloatingReferenceOrElseANewOne) {
  GClosure* closure = adopted(adopted(closure_of({"closure"})));
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "");
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "~closure");
}

TEST_F(Callees, AClosureKeepsItsOwnMarshallerWhichIsAlwaysCalled) {
  GClosure* closure = closure_of({"closure"});
  g_closure_set_marshal(closure, noting_marshaller);
  EXPECT_FALSE(accepts_va_list(adopted(closure)));
  invoke_with_values(Callee::of_program(closure));
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "marshal:1 ~closure");
}

TEST_F(Callees, AMetaMarshallerTakesOverFromTheNextCall) {
  GClosure* closure = adopted(closure_of({"closure"}));
  EXPECT_TRUE(accepts_va_list(closure));
  g_closure_set_meta_marshal(closure, &data, noting_marshaller);
  EXPECT_FALSE(accepts_va_list(closure));
  invoke_with_values(Callee::of_program(closure));
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "marshal:1:data ~closure");
}

TEST_F(Callees, GuardsSurroundTheOutermostCallOnlyAndAnInvalidClosureIsSkipped) {
  GClosure* closure = nullptr;
  bool nests = true;
  closure = adopted(closure_of({"call", [&] {
                                  if (std::exchange(nests, false))
                                    invoke_both_ways(closure);
                                }}));
  g_closure_add_marshal_guards(
      closure, nullptr, [](gpointer, GClosure*) { note("("); }, nullptr,
      [](gpointer, GClosure*) { note(")"); });
  invoke_both_ways(closure);
  EXPECT_EQ(trace(), "( call call call ) ( call )");

  g_closure_invalidate(closure);
  invoke_both_ways(closure);
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "~call");
}

TEST_F(Callees, APrivateClosureIsAlwaysInACallAndStillReleasesItsData) {
  GClosure* closure = closure_of({"closure"});
  offer_marshallers(closure, noting_marshaller, nullptr);
  adopt_private_closure(closure);
  invoke_with_values(Callee::of_private(closure));
  release_private_closure(closure);
  EXPECT_EQ(trace(), "marshal:1 ~closure");
}

TEST_F(Callees, ASlotClosureCallsWhatTheClassHoldsWithItsOwnerAsData) {
  GClosure* closure = adopted(new_slot_closure(type, offsetof(BellClass, slot)));
  invoke_both_ways(closure);
  EXPECT_EQ(trace(), "");

  class_of(type).slot =
      G_CALLBACK(+[](gpointer, gpointer owner) { note(g_type_name(GPOINTER_TO_SIZE(owner))); });
  invoke_both_ways(closure);
  EXPECT_EQ(trace(), text("%s %s", g_type_name(type), g_type_name(type)));
  g_closure_unref(closure);
}

TEST_F(Callees, AnInterfacesSlotIsReadFromTheInstancesTable) {
  const GType interface = new_interface();
  const GType implementer = new_type();
  implement(implementer, interface);
  const Bell object(implementer);
  const Slot slot(interface, offsetof(BellInterface, slot));
  EXPECT_EQ(slot.function_for(object.get()), nullptr);
  G_TYPE_INSTANCE_GET_INTERFACE(object.get(), interface, BellInterface)->slot = G_CALLBACK(g_free);
  EXPECT_EQ(slot.function_for(object.get()), G_CALLBACK(g_free));
}

TEST_F(Callees, ADestroyNotifierWithoutAClosureGetsADeadOne) {
  const GClosureNotify destroy = [](gpointer data, GClosure* closure) {
    EXPECT_EQ(closure->data, data);
    EXPECT_TRUE(G_CCLOSURE_SWAP_DATA(closure));
    note(closure->is_invalid != 0 ? "invalid" : "valid");
  };
  notify_destroyed(destroy, G_CALLBACK(g_free), &data, true);
  EXPECT_EQ(trace(), "invalid");
}

}  // namespace
}  // namespace gsig::test
