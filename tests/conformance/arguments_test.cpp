// How an emission copies and references its arguments and its instance.
#include <cstring>

#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Arguments : public SignalTest {
 protected:
  static constexpr GType kStatic = G_SIGNAL_TYPE_STATIC_SCOPE;

  // Emits a new signal with one parameter to some handlers, and returns the trace.
  std::string pass(GType parameter, gpointer argument, int handlers, const Action& action = {},
                   unsigned flags = G_SIGNAL_RUN_LAST) {
    const std::string name = text("signal%u", id);
    define({.name = name.c_str(), .flags = flags, .parameters = {parameter}});
    for (int i = 0; i < handlers; ++i) {
      connect("a", {.signal = name.c_str()}, action);
    }
    g_signal_emit(object, id, 0, argument);
    return trace();
  }

  bool consumes_floating_variant(GType scope, int handlers, unsigned flags = G_SIGNAL_RUN_LAST) {
    GVariant* variant = g_variant_ref(g_variant_new_int32(1));
    pass(G_TYPE_VARIANT | scope, variant, handlers, {}, flags);
    const bool consumed = !g_variant_is_floating(variant);
    if (!consumed) {
      g_variant_unref(variant);
    }
    g_variant_unref(variant);
    return consumed;
  }

  static void change(gpointer /*instance*/, char* string, Box* box, gpointer /*data*/) {
    note(text("%s,%d", string, box->content));
    ++string[0];
    ++box->content;
  }
};

TEST_F(Arguments, ParametersAreTakenBeforeTheInstanceAndDroppedBeforeIt) {
  Box left{"left"};
  Box right{"right"};
  define({.flags = kAlwaysFull, .parameters = {box_type(), box_type()}});
  connect("a");
  const ReferenceWatch watch(object);
  g_signal_emit(object, id, 0, &left, &right);
  EXPECT_EQ(trace(), "copy:left copy:right ref a free:left free:right unref");
}

TEST_F(Arguments, TheResultIsStoredBeforeTheParametersAreDropped) {
  Box argument{"argument"};
  const auto give = [](gpointer, Box*, gpointer) { return new Box{"result"}; };
  define({.flags = kAlwaysFull, .returns = box_type(), .parameters = {box_type()}});
  g_signal_connect(object, "go", G_CALLBACK(+give), nullptr);
  Box* got = nullptr;
  g_signal_emit(object, id, 0, &argument, &got);
  EXPECT_EQ(trace(), "copy:argument copy:result free:result free:argument");
  delete got;
}

TEST_F(Arguments, ASingleEmissionAlsoDropsTheInstanceLast) {
  Box box{"box"};
  const ReferenceWatch watch(object);
  EXPECT_EQ(pass(box_type(), &box, 1), "ref copy:box a free:box unref");
}

TEST_F(Arguments, AFloatingInstanceStaysFloating) {
  object = make(new_subtype(G_TYPE_INITIALLY_UNOWNED));
  define({.owner = G_OBJECT_TYPE(object)});
  for (const char* expected : {"a 2", "a 2 a 2"}) {
    connect("a", [&] { note(std::to_string(object->ref_count)); });
    EXPECT_EQ(emit(), expected);
    EXPECT_TRUE(g_object_is_floating(object));
  }
  g_object_ref_sink(object);
}

TEST_F(Arguments, AnInstanceDroppedByALoneHandlerLivesUntilTheEmissionEnds) {
  define();
  note_death_of(object);
  connect("a", [&] {
    drop(object);
    note("dropped");
  });
  EXPECT_EQ(emit(), "a dropped dispose chained finalize");
}

TEST_F(Arguments, AnInstanceDroppedInAFullEmissionLivesUntilItEnds) {
  define({.flags = G_SIGNAL_RUN_CLEANUP, .class_closure = closure("class")});
  note_death_of(object);
  connect("a", [&] { drop(object); });
  connect("b");
  EXPECT_EQ(emit(), "a b class dispose chained finalize");
}

TEST_F(Arguments, StringsAndBoxesAreCopiedOnceAndAllCalleesShareTheCopy) {
  char string[] = "a";
  Box box{"box"};
  define({.parameters = {G_TYPE_STRING, box_type()}});
  for (const char* expected : {"copy:box a,0 free:box", "copy:box a,0 b,1 free:box"}) {
    g_signal_connect(object, "go", G_CALLBACK(change), nullptr);
    g_signal_emit(object, id, 0, string, &box);
    EXPECT_EQ(trace(), expected);
  }
  EXPECT_STREQ(string, "a");
  EXPECT_EQ(box.content, 0);
}

TEST_F(Arguments, WithStaticScopeCalleesGetTheCallersPointers) {
  char string[] = "a";
  Box box{"box"};
  define({.parameters = {G_TYPE_STRING | kStatic, box_type() | kStatic}});
  for (const char* expected : {"a,0", "b,1 c,2"}) {
    g_signal_connect(object, "go", G_CALLBACK(change), nullptr);
    g_signal_emit(object, id, 0, string, &box);
    EXPECT_EQ(trace(), expected);
  }
  EXPECT_STREQ(string, "d");
}

TEST_F(Arguments, AnObjectIsReferencedAndNeverSunkWhateverItsScope) {
  GObject* floating = make(G_TYPE_INITIALLY_UNOWNED);
  const Action count = [&] { note(std::to_string(floating->ref_count)); };
  for (const GType scope : {GType{0}, kStatic}) {
    EXPECT_EQ(pass(G_TYPE_OBJECT | scope, floating, 1, count), "a 2");
    EXPECT_EQ(pass(G_TYPE_OBJECT | scope, floating, 2, count), "a 2 a 2");
  }
  EXPECT_TRUE(g_object_is_floating(floating));
  EXPECT_EQ(floating->ref_count, 1U);
  g_object_ref_sink(floating);
}

TEST_F(Arguments, AParamSpecIsReferencedUnlessStaticInASingleEmission) {
  g_autoptr(GParamSpec) spec = g_param_spec_ref_sink(g_param_spec_pointer("a", "", "", {}));
  const Action count = [&] { note(std::to_string(spec->ref_count)); };
  EXPECT_EQ(pass(G_TYPE_PARAM, spec, 1, count), "a 2");
  EXPECT_EQ(pass(G_TYPE_PARAM | kStatic, spec, 1, count), "a 1");
  EXPECT_EQ(pass(G_TYPE_PARAM | kStatic, spec, 2, count), "a 2 a 2");
  EXPECT_EQ(spec->ref_count, 1U);
}

TEST_F(Arguments, AFloatingVariantIsConsumedUnlessSilentOrStaticInASingleEmission) {
  EXPECT_FALSE(consumes_floating_variant(0, 0));
  EXPECT_TRUE(consumes_floating_variant(0, 1));
  EXPECT_FALSE(consumes_floating_variant(kStatic, 1));
  EXPECT_TRUE(consumes_floating_variant(kStatic, 2));
  EXPECT_TRUE(consumes_floating_variant(kStatic, 0, kAlwaysFull));
}

TEST_F(Arguments, NullIsAcceptedForEveryPointerType) {
  for (const GType parameter : {G_TYPE_STRING, box_type(), type, G_TYPE_PARAM, G_TYPE_VARIANT}) {
    EXPECT_EQ(pass(parameter, nullptr, 1), "a");
    EXPECT_EQ(pass(parameter, nullptr, 2), "a a");
  }
}

TEST_F(Arguments, ACollectionErrorFreesWhatWasCollectedAndRunsNothing) {
  Box before{"before"};
  Box after{"after"};
  define(
      {.flags = kAlwaysFull, .returns = G_TYPE_INT, .parameters = {box_type(), type, box_type()}});
  connect("a");
  g_signal_emit(object, id, 0, &before, make(G_TYPE_OBJECT), &after, &result);
  EXPECT_EQ(trace(), "copy:before free:before");
  EXPECT_EQ(logged(),
            misuse("invalid object type 'GObject' for value type '%s'", g_type_name(type)));
  EXPECT_EQ(result, kUntouched);
}

TEST_F(Arguments, ACollectionErrorFreesFromRightToLeft) {
  Box left{"left"};
  Box right{"right"};
  define({.flags = kAlwaysFull, .parameters = {box_type(), box_type(), type}});
  g_signal_emit(object, id, 0, &left, &right, make(G_TYPE_OBJECT));
  EXPECT_EQ(trace(), "copy:left copy:right free:right free:left");
  EXPECT_NE(logged(), "");
}

TEST_F(Arguments, OnlyAFullEmissionNoticesAnObjectOfTheWrongType) {
  GObject* stranger = make(G_TYPE_OBJECT);
  EXPECT_EQ(pass(type, stranger, 1), "a");
  EXPECT_EQ(logged(), "");
  EXPECT_EQ(pass(type, stranger, 2), "");
  EXPECT_NE(logged(), "");
}

TEST_F(Arguments, EmitvHandsOverTheCallersArrayAndAddsNoReference) {
  static const GValue* seen = nullptr;
  Box box{"box"};
  GValue values[2] = {pointer_value(object), {}};
  g_value_set_static_boxed(g_value_init(&values[1], box_type()), &box);
  define({.marshaller = [](GClosure*, GValue*, guint, const GValue* passed, gpointer,
                           gpointer) { seen = passed; },
          .parameters = {box_type()}});
  connect("a");
  const ReferenceWatch watch(object);
  g_signal_emitv(values, id, 0, nullptr);
  EXPECT_EQ(seen, values);
  EXPECT_EQ(trace(), "");
}

TEST_F(Arguments, EmitvLeavesAValueToTheProgramsMarshallerWithoutLookingAtIt) {
  GValue values[2] = {pointer_value(object), {}};
  std::memset(&values[1], 0x58, sizeof values[1]);
  if (glib_checks_values())  // Such a build does look at the type.
    values[1].g_type = G_TYPE_INT;
  define({.marshaller = [](GClosure*, GValue*, guint, const GValue*, gpointer,
                           gpointer) { note("marshalled"); },
          .parameters = {G_TYPE_INT}});
  connect("a");
  g_signal_emitv(values, id, 0, nullptr);
  EXPECT_EQ(trace(), "marshalled");
}

TEST_F(Arguments, EmitvCopiesNothingForACFunction) {
  char string[] = "a";
  Box box{"box"};
  GValue values[3] = {pointer_value(object), {}, {}};
  g_value_set_static_string(g_value_init(&values[1], G_TYPE_STRING), string);
  g_value_set_static_boxed(g_value_init(&values[2], box_type()), &box);
  define({.parameters = {G_TYPE_STRING, box_type()}});
  g_signal_connect(object, "go", G_CALLBACK(change), nullptr);
  g_signal_emitv(values, id, 0, nullptr);
  EXPECT_EQ(trace(), "a,0");
  EXPECT_STREQ(string, "b");
  EXPECT_EQ(box.content, 1);
}

}  // namespace
}  // namespace gsig::test
