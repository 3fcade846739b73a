// Overriding a class closure, and chaining up from it.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

// `object` is a grandchild of the type that owns the signal.
class Overriding : public SignalTest {
 protected:
  Overriding() { object = make(grandchild); }

  void override_on(GType subtype, const char* label, Action action = {}, int returned = 0) {
    g_signal_override_class_closure(id, subtype, closure(label, std::move(action), returned));
  }

  const GType child = new_subtype(type);
  const GType grandchild = new_subtype(child);

  // The two ways to chain up. Each leaves what it got in `chained`.
  int chained = kUntouched;
  const Action chain = [this] { g_signal_chain_from_overridden_handler(object, &chained); };
  const Action chain_values = [this] {
    Value location(chained);
    g_signal_chain_from_overridden(Value(object).get(), location.get());
    chained = location.number();
  };
};

using Chaining = Overriding;

TEST_F(Overriding, TheNearestOverrideWinsOverTheRegisteredClosure) {
  define({.class_closure = closure("class")});
  EXPECT_EQ(emit(), "class");
  override_on(child, "child");
  EXPECT_EQ(emit(), "child");
  override_on(grandchild, "grandchild");
  EXPECT_EQ(emit(), "grandchild");
  EXPECT_EQ(emit_on(make(child)), "child");
  EXPECT_EQ(emit_on(make(new_subtype(type))), "class");
}

TEST_F(Overriding, TheChoiceIsMadeOnceAndSurvivesARestart) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE, .class_closure = closure("class")});
  connect("a", once([&] {
            override_on(child, "child");
            emit_nested();
          }));
  EXPECT_EQ(emit(), "a a class");
  EXPECT_EQ(emit(), "a child");
}

TEST_F(Chaining, StartsFromAnOverrideThatWasAddedDuringTheEmission) {
  const Action override_and_chain = once([&] {
    override_on(child, "child");
    chain();
  });
  define({.flags = kAlwaysFull, .class_closure = closure("class", override_and_chain)});
  EXPECT_EQ(emit(), "class class");
}

TEST_F(Chaining, IgnoresAnOverrideThatWasAddedAfterItsFirstStep) {
  const Action chain_twice = once([&] {
    chain();
    override_on(grandchild, "grandchild");
    chain();
  });
  define({.class_closure = closure("class")});
  override_on(child, "child", chain_twice);
  EXPECT_EQ(emit(), "child class class");
}

TEST_F(Overriding, AnOverrideRunsInEveryStageWhoseFlagIsSet) {
  define({.flags = kEveryStage});
  override_on(child, "child");
  EXPECT_EQ(emit(), "child child child");
  define({.name = "never", .flags = 0});
  override_on(child, "child");
  EXPECT_EQ(emit(), "");
}

TEST_F(Overriding, TheOwnerItselfMayOverrideAndChainToTheRegisteredClosure) {
  define({.class_closure = closure("class")});
  override_on(type, "owner", chain);
  EXPECT_EQ(emit(), "owner class");
}

TEST_F(Overriding, EachTypeMayHaveOneOverride) {
  define();
  override_on(child, "first");
  g_signal_override_class_closure(id, child, keep(closure("second")));
  EXPECT_EQ(logged(),
            misuse("type '%s' is already overridden for signal id '%u'", g_type_name(child), id));
  EXPECT_EQ(emit(), "first");
}

TEST_F(Overriding, TheTypeMustBeOfTheOwnerType) {
  define();
  g_signal_override_class_closure(id, thing_type(), keep(closure("thing")));
  EXPECT_EQ(logged(), misuse("type 'Thing' cannot be overridden for signal id '%u'", id));
  g_signal_override_class_closure(id, G_TYPE_INVALID, keep(closure("invalid")));
  EXPECT_EQ(logged(), misuse("type '<invalid>' cannot be overridden for signal id '%u'", id));
  EXPECT_EQ(emit(), "");
}

TEST_F(Overriding, ForAnInterfaceSignalOnlyOverridesOnClassesAreChosen) {
  const GType interface = new_interface();
  const GType implementation = new_implementation(type, interface);
  object = make(implementation);
  define({.owner = interface, .class_closure = closure("class")});
  override_on(interface, "interface");
  EXPECT_EQ(emit(), "class");
  override_on(implementation, "implementation", chain);
  EXPECT_EQ(emit(), "implementation class");
}

TEST_F(Chaining, GoesUpThroughTheOverridesToTheRegisteredClosure) {
  define({.class_closure = closure("class")});
  override_on(child, "child", chain_values);
  override_on(grandchild, "grandchild", chain);
  EXPECT_EQ(emit(), "grandchild child class");
}

TEST_F(Chaining, SkipsTypesWithoutAnOverrideAndMayBeRepeated) {
  define({.class_closure = closure("class")});
  object = make(new_subtype(new_subtype(grandchild)));
  override_on(child, "child", chain);
  override_on(G_OBJECT_TYPE(object), "leaf", [&] {
    chain();
    chain_values();
  });
  EXPECT_EQ(emit(), "leaf child class child class");
}

TEST_F(Chaining, ActsOnTheNewestEmissionOnTheInstance) {
  define({.name = "inner", .class_closure = closure("inner-class")});
  override_on(child, "inner", chain);
  define({.class_closure = closure("outer-class")});
  override_on(child, "outer", [&] {
    g_signal_emit_by_name(object, "inner");
    chain();
  });
  EXPECT_EQ(emit(), "outer inner inner-class outer-class");
}

TEST_F(Chaining, WithNothingAboveItLeavesTheResultAlone) {
  define({.returns = G_TYPE_INT});
  override_on(child, "child", [&] {
    chain();
    chain_values();
  });
  EXPECT_EQ(emit(), "child");
  EXPECT_EQ(chained, kUntouched);
}

TEST_F(Chaining, FromTheRegisteredClosureItReadsNoArgument) {
  Box box{"box"};
  Callee* data = callee("class", [&] { g_signal_chain_from_overridden_handler(object, &box); });
  define({.class_closure = g_cclosure_new_swap(G_CALLBACK(call_swapped), data, nullptr),
          .parameters = {box_type()}});
  g_signal_emit(object, id, 0, nullptr);
  EXPECT_EQ(trace(), "class");
}

TEST_F(Chaining, TheChainedClosureGetsTheSameHintThroughTheValueMarshaller) {
  const GSignalInvocationHint* hint = nullptr;
  define_noting({.class_closure = closure("class", [&] {
                   EXPECT_EQ(g_signal_get_invocation_hint(object), hint);
                   note_stage();
                 })});
  override_on(child, "child", [&] {
    hint = g_signal_get_invocation_hint(object);
    chain();
  });
  EXPECT_EQ(emit(), "values child values class [last,new]");
}

TEST_F(Chaining, TheResultGoesToTheCallerAndNotToTheAccumulator) {
  define(
      {.class_closure = closure("class", {}, 5), .accumulator = noting_sum, .returns = G_TYPE_INT});
  override_on(child, "child", chain, 1);
  EXPECT_EQ(emit(), "child class +1");
  EXPECT_EQ(result, 1);
  EXPECT_EQ(std::exchange(chained, 0), 5);

  override_on(grandchild, "grandchild", chain_values, 2);
  EXPECT_EQ(emit(), "grandchild child class +2");
  EXPECT_EQ(chained, 1);
}

TEST_F(Chaining, AnEmptySlotGivesZeroToAVariadicCallerAndLeavesAValueAlone) {
  define({.class_closure = slot_closure(), .returns = G_TYPE_INT});
  override_on(child, "child", [&] {
    chain_values();
    note(std::to_string(chained));
    chain();
    note(std::to_string(chained));
  });
  EXPECT_EQ(emit(), "child -99 0");
}

TEST_F(Chaining, ValuesArePassedOnUnchecked) {
  static const GValue* seen = nullptr;
  const GValue values[] = {pointer_value(object), pointer_value(nullptr)};
  define({.class_closure = closure("class"),
          .marshaller =
              [](GClosure* given, GValue*, guint, const GValue* passed, gpointer, gpointer) {
                seen = passed;
                call_swapped(static_cast<Callee*>(given->data));
              },
          .parameters = {G_TYPE_INT}});
  override_on(child, "child", [&] { g_signal_chain_from_overridden(values, nullptr); });
  g_signal_emit(object, id, 0, 1);
  EXPECT_EQ(trace(), "child class");
  EXPECT_EQ(seen, values);
}

TEST_F(Chaining, TheVariadicFormCollectsItsArgumentsAndReferencesTheInstance) {
  Box box{"box"};
  const auto above = [](GObject* instance, Box* given, gpointer) {
    note(text("%s references:%u", given->name, instance->ref_count));
  };
  define({.class_closure = g_cclosure_new(G_CALLBACK(+above), nullptr, nullptr),
          .parameters = {box_type()}});
  Callee* data = callee("child", [&] { g_signal_chain_from_overridden_handler(object, &box); });
  g_signal_override_class_closure(id, child,
                                  g_cclosure_new_swap(G_CALLBACK(call_swapped), data, nullptr));
  g_signal_emit(object, id, 0, nullptr);
  EXPECT_EQ(trace(), "child copy:box box references:3 free:box");
}

TEST_F(Chaining, ANullLocationIsReportedAfterTheCall) {
  define({.class_closure = closure("class"), .returns = G_TYPE_INT});
  override_on(child, "child", [&] { g_signal_chain_from_overridden_handler(object, nullptr); });
  EXPECT_EQ(emit(), "child class");
  EXPECT_EQ(logged(), null_int_location());
}

TEST_F(Chaining, FromAHandlerOrAHookIsReported) {
  define({.class_closure = closure("class")});
  add_hook("hook", chain);
  connect("a", chain_values);
  EXPECT_EQ(emit(), "hook a class");
  const std::string message = misuse(
      "signal id '%u' cannot be chained from current emission stage for instance '%p'", id, object);
  EXPECT_EQ(logged(), message + message);
}

TEST_F(Chaining, OutsideAnEmissionOnTheInstanceIsReported) {
  const std::string message =
      misuse("no signal is currently being emitted for instance '%p'", object);
  chain_values();
  EXPECT_EQ(logged(), message);
  define({.class_closure = closure("class", chain)});
  emit_on(make(type));
  EXPECT_EQ(logged(), message);
}

}  // namespace
}  // namespace gsig::test
