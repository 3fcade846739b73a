// Emission hooks, and changes to them while they run, which differ between GLib versions.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Hooks : public SignalTest {
 protected:
  // From 2.78 an emission fixes its set of hooks before it runs them.
  const bool fixed_set = glib_at_least(77);
};

TEST_F(Hooks, IdsStepByOneAcrossSignalsAndApartFromHandlerIds) {
  define();
  const gulong first = add_hook("a");
  connect("handler");
  g_signal_remove_emission_hook(id, first);
  define({.name = "other"});
  EXPECT_EQ(add_hook("b"), first + 1);
}

TEST_F(Hooks, TheyRunInTheOrderAddedForEveryInstance) {
  define();
  add_hook("a");
  add_hook("b");
  EXPECT_EQ(emit(), "a b");
  EXPECT_EQ(emit_on(make(new_subtype(type))), "a b");
}

TEST_F(Hooks, TheyFollowTheHandlersRuleForDetails) {
  define({.flags = kDetailed});
  add_hook("red", {.detail = red});
  add_hook("plain");
  EXPECT_EQ(emit(red), "red plain");
  EXPECT_EQ(emit(blue), "plain");
  EXPECT_EQ(emit(), "plain");
}

TEST_F(Hooks, OneThatWritesToTheHintDoesNotChangeWhichHandlersRun) {
  define({.flags = kDetailed});
  const GSignalEmissionHook forget = [](GSignalInvocationHint* hint, guint, const GValue*,
                                        gpointer) {
    hint->detail = 0;
    return gboolean{TRUE};
  };
  g_signal_add_emission_hook(id, 0, forget, nullptr, nullptr);
  connect("red", {.signal = "go::red"});
  connect("after", {.signal = "go::red", .after = true});
  EXPECT_EQ(emit(red), "red after");
}

TEST_F(Hooks, AHookGetsTheInstanceAndTheParametersAsValues) {
  define({.parameters = {G_TYPE_INT, G_TYPE_STRING}});
  const GSignalEmissionHook inspect = [](GSignalInvocationHint*, guint count, const GValue* values,
                                         gpointer instance) {
    EXPECT_EQ(g_value_get_object(&values[0]), instance);
    EXPECT_EQ(G_VALUE_TYPE(&values[0]), G_OBJECT_TYPE(instance));
    note(text("%u %d %s", count, g_value_get_int(&values[1]), g_value_get_string(&values[2])));
    return gboolean{TRUE};
  };
  object = make(new_subtype(type));
  g_signal_add_emission_hook(id, 0, inspect, object, nullptr);
  g_signal_emit(object, id, 0, 1, "two");
  EXPECT_EQ(trace(), "3 1 two");
}

TEST_F(Hooks, AHookRunsInAnEmissionThatItStartedItself) {
  define();
  add_hook("a", once([&] { emit_nested(); }));
  add_hook("b");
  EXPECT_EQ(emit(), "a a b b");
}

TEST_F(Hooks, RemovingReleasesAHookAtOnceAndOnlyOnce) {
  define();
  const gulong hook = add_hook("a");
  g_signal_remove_emission_hook(id, hook);
  EXPECT_EQ(trace(), "~a");
  g_signal_remove_emission_hook(id, hook);
  EXPECT_EQ(logged(), misuse("signal \"go\" had no hook (%lu) to remove", hook));
  EXPECT_EQ(emit(), "");
}

TEST_F(Hooks, AHookIsRemovedOnlyThroughItsOwnSignal) {
  const guint other = define({.name = "other"});
  define();
  const gulong hook = add_hook("a");
  g_signal_remove_emission_hook(other, hook);
  EXPECT_EQ(logged(), misuse("signal \"other\" had no hook (%lu) to remove", hook));
  EXPECT_EQ(emit(), "a");
}

TEST_F(Hooks, ANoHooksSignalRefusesOneBeforeLookingAtItsDetailAndDoesNotReleaseIt) {
  define({.flags = G_SIGNAL_NO_HOOKS});
  EXPECT_EQ(add_hook("a", {.detail = red}), 0U);
  EXPECT_EQ(
      logged(),
      misuse("signal id '%u' does not support emission hooks (G_SIGNAL_NO_HOOKS flag set)", id));
  EXPECT_EQ(emit(), "");
}

TEST_F(Hooks, AHookThatReturnsFalseIsRemovedBeforeTheNextOrAfterTheLast) {
  define();
  add_hook("a", {.stays = false}, [] { note("returning"); });
  add_hook("b");
  connect("handler");
  EXPECT_EQ(emit(), fixed_set ? "a returning b ~a handler" : "a returning ~a b handler");
  EXPECT_EQ(emit(), "b handler");
}

TEST_F(Hooks, AHookAddedByAHookRunsAtOnceOrWaitsForTheNextEmission) {
  define();
  add_hook("a", once([&] { add_hook("added"); }));
  EXPECT_EQ(emit(), fixed_set ? "a" : "a added");
  EXPECT_EQ(emit(), "a added");
}

TEST_F(Hooks, AHookRemovedBeforeItsTurnIsSkippedOrStillRuns) {
  define();
  gulong later = 0;
  add_hook("a", once([&] {
             g_signal_remove_emission_hook(id, later);
             note("removed");
           }));
  later = add_hook("b");
  add_hook("c");
  EXPECT_EQ(emit(), fixed_set ? "a removed b c ~b" : "a ~b removed c");
  EXPECT_EQ(emit(), "a c");
}

TEST_F(Hooks, AHookAddedInTheFirstStageRunsUnlessItIsTheSignalsFirstOnANewerGLib) {
  define({.flags = G_SIGNAL_RUN_FIRST | G_SIGNAL_MUST_COLLECT,
          .class_closure = closure("class", [&] { add_hook("hook"); })});
  EXPECT_EQ(emit(), fixed_set ? "class" : "class hook");
  EXPECT_EQ(emit(), "class hook hook");
}

TEST_F(Hooks, AHookAddedInTheFirstStageRunsIfTheSignalEverHadOne) {
  define({.flags = G_SIGNAL_RUN_FIRST | G_SIGNAL_MUST_COLLECT,
          .class_closure = closure("class", [&] { add_hook("hook"); })});
  g_signal_remove_emission_hook(id, add_hook("former"));
  EXPECT_EQ(emit(), "~former class hook");
}

}  // namespace
}  // namespace gsig::test
