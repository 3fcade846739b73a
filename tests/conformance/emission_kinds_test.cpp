// The three kinds of variadic emission, which programs can tell apart. A silent one has no callee
// and touches nothing. A single one has one, and uses its va marshaller. Any other is full: it
// collects its arguments into GValues.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class EmissionKinds : public SignalTest {
 protected:
  // The trace, with "ref" and "unref" for the reference to the instance.
  std::string emit_watched(GQuark detail = 0) {
    const ReferenceWatch watch(object);
    return emit(detail);
  }
};

TEST_F(EmissionKinds, NoCalleeIsSilentOneIsSingleAndTwoAreFull) {
  define_noting();
  EXPECT_EQ(emit_watched(), "");
  connect("a");
  EXPECT_EQ(emit_watched(), "ref va a unref");
  connect("b", {.after = true});
  EXPECT_EQ(emit_watched(), "ref values a values b unref");
}

TEST_F(EmissionKinds, BlockedHandlersAndThoseForOtherDetailsAreNoCallees) {
  define_noting({.flags = kDetailed});
  g_signal_handler_block(object, connect("blocked"));
  connect("red", {.signal = "go::red"});
  connect("blue", {.signal = "go::blue"});
  EXPECT_EQ(emit_watched(), "");
  EXPECT_EQ(emit(red), "va red");
}

TEST_F(EmissionKinds, TheClassClosureIsACalleeUnlessItIsInvalid) {
  GClosure* class_closure = closure("class");
  define_noting({.flags = G_SIGNAL_RUN_FIRST, .class_closure = class_closure});
  EXPECT_EQ(emit_watched(), "ref va class unref");
  connect("a");
  EXPECT_EQ(emit(), "values class values a");
  g_closure_invalidate(class_closure);
  EXPECT_EQ(emit(), "va a");
}

TEST_F(EmissionKinds, AnEmptySlotIsNoCallee) {
  define_noting({.class_closure = slot_closure()});
  EXPECT_EQ(emit_watched(), "");
  connect("a");
  EXPECT_EQ(emit(), "va a");
}

TEST_F(EmissionKinds, AnInterfaceSignalIsAlwaysFull) {
  const GType interface = new_interface();
  object = make(new_implementation(type, interface));
  define_noting({.owner = interface});
  EXPECT_EQ(emit_watched(), "ref unref");
  connect("a");
  EXPECT_EQ(emit(), "values a");
}

TEST_F(EmissionKinds, AMustCollectSignalIsAlwaysFull) {
  define_noting({.flags = kAlwaysFull});
  EXPECT_EQ(emit_watched(), "ref unref");
  connect("a");
  EXPECT_EQ(emit(), "values a");
}

TEST_F(EmissionKinds, AHookForAnyDetailMakesItFullUntilItIsRemoved) {
  define_noting({.flags = kDetailed});
  const gulong hook = add_hook("hook", {.detail = red});
  EXPECT_EQ(emit_watched(), "ref unref");
  connect("a");
  EXPECT_EQ(emit(), "values a");
  g_signal_remove_emission_hook(id, hook);
  EXPECT_EQ(emit(), "~hook va a");
}

TEST_F(EmissionKinds, AHookThatReturnedFalseKeepsItFullUntilTheProgramChangesTheSignal) {
  define_noting();
  connect("a");
  add_hook("hook", {.stays = false});
  EXPECT_EQ(emit(), "hook ~hook values a");
  EXPECT_EQ(emit(), "values a");
  g_signal_set_va_marshaller(id, type, noting_va_marshaller);
  EXPECT_EQ(emit(), "va a");
}

TEST_F(EmissionKinds, AnOverrideOnAnyTypeMakesItFull) {
  define_noting();
  g_signal_override_class_closure(id, new_subtype(type), closure("override"));
  EXPECT_EQ(emit_watched(), "ref unref");
  connect("a");
  EXPECT_EQ(emit(), "values a");
}

TEST_F(EmissionKinds, AClassClosureMakesItFullUnlessItRunsOnlyFirstOrOnlyLast) {
  for (unsigned flags = 0; flags <= kEveryStage; ++flags) {
    const std::string name = text("flags%u", flags);
    define({.name = name.c_str(), .flags = flags, .class_closure = slot_closure()});
    const bool simple = flags == G_SIGNAL_RUN_FIRST || flags == G_SIGNAL_RUN_LAST;
    EXPECT_EQ(emit_watched(), simple ? "" : "ref unref") << name;
  }
}

TEST_F(EmissionKinds, WithoutAClassClosureTheRunFlagsDoNotMatter) {
  define_noting({.flags = kEveryStage});
  EXPECT_EQ(emit_watched(), "");
  connect("a");
  EXPECT_EQ(emit(), "va a");
}

TEST_F(EmissionKinds, ANoRecurseSignalIsSilentOrFullButNeverSingle) {
  define_noting({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE});
  EXPECT_EQ(emit_watched(), "");
  connect("a");
  EXPECT_EQ(emit(), "values a");
}

TEST_F(EmissionKinds, ALoneCalleeWithoutAVaMarshallerMakesItFull) {
  define();
  GClosure* connected = closure("a");
  g_closure_set_marshal(connected, noting_marshaller);
  g_signal_connect_closure(object, "go", connected, FALSE);
  EXPECT_EQ(emit_watched(), "ref values a unref");
}

TEST_F(EmissionKinds, ASilentEmissionNeverDereferencesItsArguments) {
  gpointer wild = GSIZE_TO_POINTER(8);
  define({.parameters = {G_TYPE_STRING, box_type(), type, G_TYPE_PARAM, G_TYPE_VARIANT}});
  g_signal_emit(object, id, 0, wild, wild, wild, wild, wild);
  g_signal_emit_by_name(object, "notify", wild);
  EXPECT_EQ(trace(), "");
}

TEST_F(EmissionKinds, ASilentEmissionStepsOverItsArgumentsToStoreZero) {
  gpointer wild = GSIZE_TO_POINTER(8);
  define({.returns = G_TYPE_INT,
          .parameters = {G_TYPE_CHAR, G_TYPE_FLOAT, G_TYPE_STRING, G_TYPE_INT64, G_TYPE_DOUBLE,
                         type, G_TYPE_LONG, box_type(), token_type()}});
  g_signal_emit(object, id, 0, 'a', 1.0, wild, gint64{2}, 3.0, wild, 4L, wild, wild, &result);
  EXPECT_EQ(result, 0);
  EXPECT_EQ(trace(), "");
}

TEST_F(EmissionKinds, ASingleEmissionRunsNoHandlerThatItsCalleeUnblocks) {
  define();
  gulong blocked = 0;
  connect("a", once([&] { g_signal_handler_unblock(object, blocked); }));
  blocked = connect("b");
  g_signal_handler_block(object, blocked);
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(emit(), "a b");
}

TEST_F(EmissionKinds, ASingleEmissionRunsNoHookThatItsCalleeAdds) {
  define({.flags = G_SIGNAL_RUN_FIRST,
          .class_closure = closure("class", once([&] { add_hook("hook"); }))});
  EXPECT_EQ(emit(), "class");
  EXPECT_EQ(emit(), "class hook");
}

TEST_F(EmissionKinds, AnEmptySlotReachesTheAccumulatorOnlyInAFullEmission) {
  define({.class_closure = slot_closure(), .accumulator = noting_sum, .returns = G_TYPE_INT});
  EXPECT_EQ(emit(), "");
  connect("a", {.result = 1});
  EXPECT_EQ(emit(), "a +1");
  connect("b", {.result = 2});
  EXPECT_EQ(emit(), "a +1 b +2 +0");
}

TEST_F(EmissionKinds, AfterAnEmptyFirstSlotOneHandlerWinsAndOfTwoNeitherRuns) {
  define({.flags = G_SIGNAL_RUN_FIRST,
          .class_closure = slot_closure(),
          .accumulator = g_signal_accumulator_first_wins,
          .returns = G_TYPE_INT});
  connect("a", {.result = 1});
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(result, 1);
  connect("b", {.result = 2});
  EXPECT_EQ(emit(), "");
  EXPECT_EQ(result, 0);
}

TEST_F(EmissionKinds, EmitvIsNeverSingle) {
  define_noting();
  connect("a");
  EXPECT_EQ(emitv(), "values a");
}

TEST_F(EmissionKinds, EmitvIsSilentOnlyWithNoHandlerAtAllForTheSignal) {
  define({.flags = kDetailed,
          .class_closure = slot_closure(),
          .accumulator = noting_sum,
          .returns = G_TYPE_INT});
  connect("other-signal", {.signal = "notify"});
  EXPECT_EQ(emitv(), "");

  const gulong detailed = connect("red", {.signal = "go::red"});
  EXPECT_EQ(emitv(), "+0");
  g_signal_handler_disconnect(object, detailed);
  EXPECT_EQ(emitv(), "");

  g_signal_handler_block(object, connect("blocked"));
  EXPECT_EQ(emitv(), "+0");
}

}  // namespace
}  // namespace gsig::test
