// Every fundamental type as argument and as result, in each kind of emission.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Signatures : public SignalTest {
 protected:
  // Emits a new signal to one, two and three handlers, the last swapped, and checks each time.
  void for_each_kind(SignalOptions options, GCallback callback, const Action& emit_and_check) {
    const std::string name = text("signal%u", id);
    options.name = name.c_str();
    define(std::move(options));
    for (const unsigned flags : {0U, 0U, unsigned{G_CONNECT_SWAPPED}}) {
      g_signal_connect_data(object, name.c_str(), callback, nullptr, nullptr, GConnectFlags(flags));
      emit_and_check();
    }
  }

  template <typename T>
  void expect_round_trip(GType value_type, T value) {
    SCOPED_TRACE(g_type_name(value_type));
    static T received;
    const auto receive = [](gpointer, T argument, gpointer) { received = argument; };
    for_each_kind({.parameters = {value_type}}, G_CALLBACK(+receive), [&] {
      received = {};
      g_signal_emit(object, id, 0, value);
      EXPECT_EQ(received, value);
    });

    const auto echo = [](gpointer, T argument, gpointer) { return argument; };
    for_each_kind({.returns = value_type, .parameters = {value_type}}, G_CALLBACK(+echo), [&] {
      // The second element shows a store that is too wide.
      T returned[2] = {{}, value};
      g_signal_emit(object, id, 0, value, returned);
      EXPECT_EQ(returned[0], value);
      EXPECT_EQ(returned[1], value);
    });
  }

  // For a type whose result is owned: `take` makes a reference or copy, and `release` drops one.
  void expect_owned_round_trip(GType value_type, gpointer value, GBoxedCopyFunc take,
                               GBoxedFreeFunc release) {
    SCOPED_TRACE(g_type_name(value_type));
    static GBoxedCopyFunc take_reference = nullptr;
    take_reference = take;
    const auto echo = [](gpointer, gpointer argument, gpointer) {
      return take_reference(argument);
    };
    for_each_kind({.returns = value_type, .parameters = {value_type}}, G_CALLBACK(+echo), [&] {
      gpointer returned = nullptr;
      g_signal_emit(object, id, 0, value, &returned);
      ASSERT_EQ(returned, value);
      release(returned);
    });
  }
};

TEST_F(Signatures, IntegersKeepTheirSignAndWidth) {
  expect_round_trip<gint8>(G_TYPE_CHAR, -5);
  expect_round_trip<guchar>(G_TYPE_UCHAR, 250);
  expect_round_trip<gboolean>(G_TYPE_BOOLEAN, TRUE);
  expect_round_trip<gint>(G_TYPE_INT, G_MININT);
  expect_round_trip<guint>(G_TYPE_UINT, G_MAXUINT);
  expect_round_trip<glong>(G_TYPE_LONG, G_MINLONG);
  expect_round_trip<gulong>(G_TYPE_ULONG, G_MAXULONG);
  expect_round_trip<gint64>(G_TYPE_INT64, G_MININT64);
  expect_round_trip<guint64>(G_TYPE_UINT64, G_MAXUINT64);
  expect_round_trip<gint>(enum_type(), -3);
  expect_round_trip<guint>(flags_type(), 1U << 31);
}

TEST_F(Signatures, FloatsDoublesAndPointersArriveIntact) {
  expect_round_trip<float>(G_TYPE_FLOAT, -1.25F);
  expect_round_trip<double>(G_TYPE_DOUBLE, 1e300);
  expect_round_trip<gpointer>(G_TYPE_POINTER, &result);
}

TEST_F(Signatures, CountedValuesComeBackWithOneReferenceForTheCaller) {
  const GType interface = new_interface();
  GObject* item = make(new_implementation(type, interface));
  for (const GType item_type : {G_TYPE_OBJECT, interface}) {
    expect_owned_round_trip(item_type, item, g_object_ref, g_object_unref);
    EXPECT_EQ(item->ref_count, 1U);
  }

  g_autoptr(GParamSpec) spec = g_param_spec_ref_sink(g_param_spec_pointer("a", "", "", {}));
  expect_owned_round_trip(G_TYPE_PARAM, spec, GBoxedCopyFunc(g_param_spec_ref),
                          GBoxedFreeFunc(g_param_spec_unref));
  EXPECT_EQ(spec->ref_count, 1U);

  GClosure* boxed = keep(closure("boxed"));
  expect_owned_round_trip(G_TYPE_CLOSURE, boxed, GBoxedCopyFunc(g_closure_ref),
                          GBoxedFreeFunc(g_closure_unref));
  EXPECT_EQ(+boxed->ref_count, 1);

  g_autoptr(GVariant) variant = g_variant_ref_sink(g_variant_new_int32(1));
  expect_owned_round_trip(G_TYPE_VARIANT, variant, GBoxedCopyFunc(g_variant_ref),
                          GBoxedFreeFunc(g_variant_unref));
}

TEST_F(Signatures, AStringComesBackAsTheCallersOwn) {
  const auto shout = [](gpointer, const char* word, gpointer) { return g_ascii_strup(word, -1); };
  for_each_kind({.returns = G_TYPE_STRING, .parameters = {G_TYPE_STRING}}, G_CALLBACK(+shout), [&] {
    g_autofree char* returned = nullptr;
    g_signal_emit(object, id, 0, "word", &returned);
    EXPECT_STREQ(returned, "WORD");
  });
}

TEST_F(Signatures, AGTypeArrivesIntact) {
  const auto name = [](gpointer, GType given, gpointer) { note(g_type_name(given)); };
  std::string expected = "Thing";
  for_each_kind({.parameters = {G_TYPE_GTYPE}}, G_CALLBACK(+name), [&] {
    g_signal_emit(object, id, 0, thing_type());
    EXPECT_EQ(trace(), expected);
    expected += " Thing";
  });
}

TEST_F(Signatures, AVariadicHandlerGetsFloatingPointArguments) {
  define({.returns = G_TYPE_STRING, .parameters = {G_TYPE_DOUBLE, G_TYPE_INT}});
  char format[] = "%g %d";
  g_signal_connect_swapped(object, "go", G_CALLBACK(g_strdup_printf), format);
  g_autofree char* printed = nullptr;
  g_signal_emit(object, id, 0, 1.5, 7, &printed);
  EXPECT_STREQ(printed, "1.5 7");
}

TEST_F(Signatures, MoreArgumentsThanThereAreRegistersArriveInOrder) {
  const auto print = [](gpointer, int a, double b, gint8 c, float d, gint64 e, double f, int g,
                        float h, const char* i, double j, guchar k, double l, long m, float n,
                        int o, double p, gint8 q, float r, gpointer) {
    return g_strdup_printf("%d %g %d %g %d %g %d %g %s %g %d %g %ld %g %d %g %d %g", a, b, c, d,
                           static_cast<int>(e), f, g, h, i, j, k, l, m, n, o, p, q, r);
  };
  const std::vector<GType> parameters = {
      G_TYPE_INT,  G_TYPE_DOUBLE, G_TYPE_CHAR,   G_TYPE_FLOAT,  G_TYPE_INT64, G_TYPE_DOUBLE,
      G_TYPE_INT,  G_TYPE_FLOAT,  G_TYPE_STRING, G_TYPE_DOUBLE, G_TYPE_UCHAR, G_TYPE_DOUBLE,
      G_TYPE_LONG, G_TYPE_FLOAT,  G_TYPE_INT,    G_TYPE_DOUBLE, G_TYPE_CHAR,  G_TYPE_FLOAT};
  for_each_kind({.returns = G_TYPE_STRING, .parameters = parameters}, G_CALLBACK(+print), [&] {
    g_autofree char* printed = nullptr;
    g_signal_emit(object, id, 0, 1, 2.0, -3, 4.0, gint64{5}, 6.0, 7, 8.0, "9", 10.0, 11, 12.0, 13L,
                  14.0, 15, 16.0, -17, 18.0, &printed);
    EXPECT_STREQ(printed, "1 2 -3 4 5 6 7 8 9 10 11 12 13 14 15 16 -17 18");
  });
}

}  // namespace
}  // namespace gsig::test
