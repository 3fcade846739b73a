// The stages of an emission, and the invocation hint that names them.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

using Stages = SignalTest;

void emit_from_list(gpointer instance, guint signal, GQuark detail, ...) {
  va_list arguments;
  va_start(arguments, detail);
  g_signal_emit_valist(instance, signal, detail, arguments);
  va_end(arguments);
}

TEST_F(Stages, EveryWayToEmitRunsTheSixStagesInOrder) {
  define({.flags = kEveryStage | G_SIGNAL_DETAILED, .class_closure = closure("class")});
  connect("after", {.after = true});
  connect("normal", {.signal = "go::red"});
  add_hook("hook");
  const char* expected = "class hook normal class after class";
  EXPECT_EQ(emit(red), expected);
  EXPECT_EQ(emitv(red), expected);
  g_signal_emit_by_name(object, "go::red");
  EXPECT_EQ(trace(), expected);
  emit_from_list(object, id, red);
  EXPECT_EQ(trace(), expected);
}

TEST_F(Stages, TheClassClosureRunsOnlyInStagesWhoseFlagIsSet) {
  const char* const expected[] = {"a b",   "* a b",   "a * b",   "* a * b",
                                  "a b *", "* a b *", "a * b *", "* a * b *"};
  for (unsigned flags = 0; flags <= kEveryStage; ++flags) {
    const std::string name = text("flags%u", flags);
    define({.name = name.c_str(), .flags = flags, .class_closure = closure("*")});
    connect("a", {.signal = name.c_str()});
    connect("b", {.signal = name.c_str(), .after = true});
    EXPECT_EQ(emit(), expected[flags]);
  }
}

TEST_F(Stages, WithoutAnAccumulatorTheFirstRunBitStaysSet) {
  define({.flags = kEveryStage, .class_closure = closure("class", note_stage)});
  add_hook("hook", note_stage);
  connect("normal", note_stage);
  connect("after", {.after = true}, note_stage);
  EXPECT_EQ(emit(),
            "class [first,new] hook [first,new] normal [first,new] class [last,new] "
            "after [last,new] class [cleanup,new]");
}

TEST_F(Stages, TheFirstRunBitGoesOnceTheAccumulatorHasReturned) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP,
          .class_closure = closure("class", note_stage),
          .accumulator =
              [](GSignalInvocationHint* hint, GValue*, const GValue*, gpointer) {
                note("+" + stage_of(hint));
                return gboolean{TRUE};
              },
          .returns = G_TYPE_INT});
  add_hook("hook", note_stage);
  connect("a", note_stage);
  connect("b", note_stage);
  EXPECT_EQ(emit(),
            "hook [first,new] a [first,new] +[first,new] b [first] +[first] class [last] +[last] "
            "class [cleanup] +[cleanup]");
}

TEST_F(Stages, ASingleEmissionShowsTheSameBitsAsAFullOne) {
  define();
  const gulong normal = connect("normal", note_stage);
  EXPECT_EQ(emit(), "normal [first,new]");
  g_signal_handler_disconnect(object, normal);
  connect("after", {.after = true}, note_stage);
  EXPECT_EQ(emit(), "after [last,new]");

  define({.name = "first", .flags = G_SIGNAL_RUN_FIRST, .class_closure = closure("*", note_stage)});
  EXPECT_EQ(emit(), "* [first,new]");
  define({.name = "last", .class_closure = closure("*", note_stage)});
  EXPECT_EQ(emit(), "* [last,new]");
}

TEST_F(Stages, MarshallersHooksAndTheAccumulatorAllGetTheOneHint) {
  static const auto check = [](const char* who, gpointer hint, gpointer instance) {
    note(hint == g_signal_get_invocation_hint(instance) ? who : "another-hint");
    return gboolean{TRUE};
  };
  id = g_signal_new(
      "go", type, G_SIGNAL_RUN_LAST, 0,
      [](GSignalInvocationHint* hint, GValue*, const GValue*, gpointer instance) {
        return check("accumulator", hint, instance);
      },
      object,
      [](GClosure*, GValue*, guint, const GValue* values, gpointer hint, gpointer) {
        check("marshaller", hint, g_value_get_object(values));
      },
      G_TYPE_INT, 0);
  g_signal_add_emission_hook(
      id, 0,
      [](GSignalInvocationHint* hint, guint, const GValue*, gpointer instance) {
        return check("hook", hint, instance);
      },
      object, nullptr);
  connect("a");
  EXPECT_EQ(emit(), "hook marshaller accumulator");
}

TEST_F(Stages, TheHintIsThatOfTheNewestEmissionOnTheInstance) {
  const Action note_hint = [&] {
    const GSignalInvocationHint* hint = g_signal_get_invocation_hint(object);
    note(text("%s::%s", g_signal_name(hint->signal_id), g_quark_to_string(hint->detail)));
  };
  GObject* other = make(type);
  define({.name = "inner", .flags = kDetailed, .class_closure = closure("*", note_hint)});
  define({.flags = kDetailed});
  connect("a", [&] {
    g_signal_emit_by_name(object, "inner::blue");
    g_signal_emit_by_name(other, "inner::blue");
    note_hint();
  });
  EXPECT_EQ(emit(red), "a * inner::blue * go::red go::red");
}

TEST_F(Stages, AnInstanceWithNoEmissionHasNoHint) {
  define({.class_closure = closure("class", note_stage)});
  EXPECT_EQ(emit_on(make(type)), "class [none]");
  emit();
  EXPECT_EQ(g_signal_get_invocation_hint(object), nullptr);
}

TEST_F(Stages, ANestedEmissionRunsWholeAndTheOuterOneGoesOn) {
  define({.class_closure = closure("class")});
  add_hook("hook");
  connect("a", once([&] { emit_nested(); }));
  connect("b");
  EXPECT_EQ(emit(), "hook a hook a b class b class");
}

}  // namespace
}  // namespace gsig::test
