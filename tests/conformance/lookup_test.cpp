// Finding signals by name and by id, and what can be asked about them.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

using Lookup = SignalTest;

std::vector<guint> ids_of(GType type) {
  guint count = 0;
  g_autofree guint* ids = g_signal_list_ids(type, &count);
  return {ids, ids + count};
}

TEST_F(Lookup, DashesAndUnderscoresMixFreelyButCaseMatters) {
  define({.name = "a_b-c"});
  for (const char* name : {"a-b-c", "a_b_c", "a-b_c", "a_b-c"}) {
    EXPECT_EQ(g_signal_lookup(name, type), id) << name;
    connect("a", {.signal = name});
  }
  EXPECT_EQ(g_signal_lookup("A-b-c", type), 0U);
  g_signal_emit_by_name(object, "a-b_c");
  EXPECT_EQ(trace(), "a a a a");
}

TEST_F(Lookup, ASignalIsInheritedByDescendantsOnly) {
  define({.class_closure = closure("class")});
  const GType grandchild = new_subtype(new_subtype(type));
  EXPECT_EQ(emit_on(make(grandchild)), "class");
  EXPECT_EQ(g_signal_lookup("go", grandchild), id);
  EXPECT_EQ(g_signal_lookup("go", thing_type()), 0U);
}

TEST_F(Lookup, AnAncestorMayLaterTakeADescendantsNameAndTheNearestWins) {
  const GType child = new_subtype(type);
  const GType grandchild = new_subtype(child);
  const guint on_child = define({.owner = child});
  const guint on_parent = define();
  EXPECT_EQ(on_parent, on_child + 1);
  EXPECT_EQ(g_signal_lookup("go", grandchild), on_child);
  EXPECT_EQ(g_signal_lookup("go", type), on_parent);
}

TEST_F(Lookup, ANameThatWasMissedIsFoundOnceItIsRegistered) {
  const GType child = new_subtype(type);
  GObject* instance = make(child);
  EXPECT_EQ(g_signal_lookup("go", child), 0U);
  define({.class_closure = closure("class")});
  EXPECT_EQ(g_signal_lookup("go", child), id);
  g_signal_emit_by_name(instance, "go");
  EXPECT_EQ(trace(), "class");
}

TEST_F(Lookup, AnAncestorThatRegistersLaterBeatsAnInterface) {
  const GType interface = new_interface();
  const GType child = new_implementation(type, interface);
  GObject* instance = make(child);
  define({.owner = interface, .class_closure = closure("interface")});
  EXPECT_EQ(g_signal_lookup("go", child), id);
  g_signal_emit_by_name(instance, "go");

  define({.class_closure = closure("ancestor")});
  EXPECT_EQ(g_signal_lookup("go", child), id);
  g_signal_emit_by_name(instance, "go");
  EXPECT_EQ(trace(), "interface ancestor");
}

TEST_F(Lookup, InterfacesAreTriedFromLastToFirst) {
  const GType child = new_implementation(type, new_interface());
  implement(child, new_interface());
  g_autofree GType* interfaces = g_type_interfaces(child, nullptr);
  define({.name = "early", .owner = interfaces[0]});
  EXPECT_EQ(g_signal_lookup("early", child), id);
  define({.name = "early", .owner = interfaces[1]});
  EXPECT_EQ(g_signal_lookup("early", child), id);

  const guint on_last = define({.name = "late", .owner = interfaces[1]});
  define({.name = "late", .owner = interfaces[0]});
  EXPECT_EQ(g_signal_lookup("late", child), on_last);
}

TEST_F(Lookup, PrerequisitesOfAnInterfaceAreNotSearched) {
  const GType base = new_interface();
  define({.owner = base});
  EXPECT_EQ(g_signal_lookup("go", base), id);
  EXPECT_EQ(g_signal_lookup("go", new_interface(base)), 0U);
  EXPECT_EQ(g_signal_lookup("notify", base), 0U);
}

TEST_F(Lookup, NeverInitializesAClass) {
  const GType lazy = new_subtype(type, [](gpointer klass, gpointer) {
    g_signal_new("go", G_TYPE_FROM_CLASS(klass), {}, 0, nullptr, nullptr, nullptr, G_TYPE_NONE, 0);
  });
  EXPECT_EQ(g_signal_lookup("go", lazy), 0U);
  EXPECT_TRUE(ids_of(lazy).empty());
  EXPECT_EQ(g_type_class_peek(lazy), nullptr);
  make(lazy);
  EXPECT_NE(g_signal_lookup("go", lazy), 0U);
}

TEST_F(Lookup, AMissIsSilentUnlessTheNameIsInvalidAsOneWithADetailIs) {
  define({.flags = kDetailed});
  EXPECT_EQ(g_signal_lookup("missing", type), 0U);
  EXPECT_EQ(logged(), "");
  EXPECT_EQ(g_signal_lookup("go::red", type), 0U);
  EXPECT_EQ(logged(), misuse("unable to look up invalid signal name \"go::red\" on type '%s'",
                             g_type_name(type)));
}

TEST_F(Lookup, ListIdsGivesATypesOwnSignalsInTheOrderOfTheirQuarks) {
  g_quark_from_static_string("has-the-older-quark");
  const guint younger = define({.name = "has-the-younger-quark"});
  const guint older = define({.name = "has-the-older-quark"});
  const GType interface = new_interface();
  define({.owner = interface});
  EXPECT_EQ(ids_of(type), (std::vector{older, younger}));
  EXPECT_EQ(ids_of(interface), std::vector{id});
}

TEST_F(Lookup, ListIdsGivesNullForATypeWithNoSignalOfItsOwn) {
  guint count = 1;
  EXPECT_EQ(g_signal_list_ids(type, &count), nullptr);
  EXPECT_EQ(count, 0U);
}

TEST_F(Lookup, QueryGivesAPermanentCopyOfWhatWasRegistered) {
  GType parameters[] = {G_TYPE_INT, G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE};
  id = g_signal_newv("a_b", type, GSignalFlags(kDetailed), nullptr, nullptr, nullptr, nullptr,
                     G_TYPE_DOUBLE, 2, parameters);
  parameters[0] = G_TYPE_NONE;
  GSignalQuery query{};
  g_signal_query(id, &query);
  EXPECT_EQ(query.signal_id, id);
  EXPECT_STREQ(query.signal_name, "a-b");
  EXPECT_EQ(query.itype, type);
  EXPECT_EQ(query.signal_flags, kDetailed);
  EXPECT_EQ(query.return_type, G_TYPE_DOUBLE);
  ASSERT_EQ(query.n_params, 2U);
  EXPECT_EQ(query.param_types[0], G_TYPE_INT);
  EXPECT_EQ(query.param_types[1], G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE);

  const GType* first_answer = query.param_types;
  g_signal_query(id, &query);
  EXPECT_EQ(query.param_types, first_answer);
  g_signal_query(define(), &query);
  EXPECT_EQ(query.param_types, nullptr);
}

TEST_F(Lookup, AnUnknownIdHasNoNameAndItsQuerySetsOnlyTheId) {
  for (const guint unknown : {0U, kUnknownId}) {
    GSignalQuery query = {5, "old", type, G_SIGNAL_ACTION, G_TYPE_INT, 3, &type};
    g_signal_query(unknown, &query);
    EXPECT_EQ(query.signal_id, 0U);
    EXPECT_STREQ(query.signal_name, "old");
    EXPECT_EQ(query.n_params, 3U);
    EXPECT_EQ(query.param_types, &type);
    EXPECT_EQ(g_signal_name(unknown), nullptr);
  }
}

}  // namespace
}  // namespace gsig::test
