// The C++ header: which signatures fit a signal, and how values cross.
#include <gsignal/gsignal.hpp>

#include "fixture.hpp"

// Named as their GTypes are.
struct Door;
struct Trapdoor;
namespace house {
enum class Hinge { left, right };
}
// Unknown to GObject.
struct Key;
enum class Mood { calm, cross };
// Known under another name.
struct Entrance;
GSIGNAL_DECLARE_TYPE(Entrance, door_type());

namespace {

GType hinge_type() {
  static const GEnumValue values[] = {{0, "LEFT", "left"}, {1, "RIGHT", "right"}, {}};
  static const GType type = g_enum_register_static("Hinge", values);
  return type;
}

GType trapdoor_type() {
  static const GType type = new_type(door_type(), "Trapdoor");
  return type;
}

class CxxTypes : public ApiTest {
 protected:
  // Makes `door` an object with one signal, "sent".
  void give_signal(GType result, std::vector<GType> parameters) {
    const GType type = new_type();
    add_signal(type, "sent", result, std::move(parameters));
    g_object_unref(std::exchange(door, new_object(type)));
  }

  // Sends a value to a handler as `type`, and back as the result.
  template <typename T>
  bool echoes(GType type, T value) {
    give_signal(type, {type});
    const auto connection = gsig::connect(door, "sent", [](T received) { return received; });
    return gsig::emit<T>(door, "sent", value) == value;
  }

  template <typename T>
  bool receives(GType type) {
    give_signal(G_TYPE_NONE, {type});
    const bool connected = gsig::connect(door, "sent", [](T) {}).connected();
    EXPECT_TRUE(connected || logged("but the C++ signature is"));
    return connected;
  }
};

TEST_F(CxxTypes, EveryNumberAndStringMakesTheRoundTrip) {
  EXPECT_TRUE(echoes(G_TYPE_BOOLEAN, true));
  EXPECT_TRUE(echoes<gboolean>(G_TYPE_BOOLEAN, TRUE));
  EXPECT_TRUE(echoes<gint8>(G_TYPE_CHAR, -100));
  EXPECT_TRUE(echoes<guchar>(G_TYPE_UCHAR, 200));
  EXPECT_TRUE(echoes(G_TYPE_INT, G_MININT));
  EXPECT_TRUE(echoes(G_TYPE_UINT, G_MAXUINT));
  EXPECT_TRUE(echoes(G_TYPE_LONG, G_MINLONG));
  EXPECT_TRUE(echoes(G_TYPE_ULONG, G_MAXULONG));
  EXPECT_TRUE(echoes(G_TYPE_INT64, G_MININT64));
  EXPECT_TRUE(echoes(G_TYPE_UINT64, ~0ULL));
  EXPECT_TRUE(echoes(G_TYPE_FLOAT, 0.1F));
  EXPECT_TRUE(echoes(G_TYPE_DOUBLE, 0.1));
  EXPECT_TRUE(echoes(G_TYPE_GTYPE, door_type()));
  EXPECT_TRUE(echoes(hinge_type(), house::Hinge::right));
  EXPECT_TRUE(echoes(G_TYPE_BINDING_FLAGS, G_BINDING_SYNC_CREATE));
  EXPECT_TRUE(echoes(G_TYPE_INT, Mood::cross));
  EXPECT_TRUE(echoes(G_TYPE_STRING, std::string("a string too long to be kept in place")));
  EXPECT_TRUE(echoes<gpointer>(G_TYPE_POINTER, this));
}

TEST_F(CxxTypes, AGbooleanOtherThanOneIsTrue) {
  give_signal(G_TYPE_NONE, {G_TYPE_BOOLEAN});
  bool received = false;
  const auto connection = gsig::connect(door, "sent", [&](bool value) { received = value; });
  g_signal_emit_by_name(door, "sent", 256);
  EXPECT_TRUE(received);
}

TEST_F(CxxTypes, StringsComeAndGoInEveryForm) {
  give_signal(G_TYPE_STRING, {G_TYPE_STRING, G_TYPE_STRING, G_TYPE_STRING});
  Strings received;
  const auto connection = gsig::connect(
      door, "sent", [&](const char* pointer, std::string_view view, const std::string& null) {
        received = {pointer, std::string(view), null};
        return "a literal, which the signal must not free";
      });
  EXPECT_EQ(gsig::emit<std::string>(door, "sent", std::string_view("cut here", 3), "two", nullptr),
            "a literal, which the signal must not free");
  EXPECT_EQ(received, (Strings{"cut", "two", ""}));
}

TEST_F(CxxTypes, AConstantStringIsNotCopiedIntoAPlainPointerResult) {
  give_signal(G_TYPE_POINTER, {G_TYPE_INT});
  EXPECT_TRUE(!gsig::connect(door, "sent", [](int) { return "text"; }) &&
              logged("'gpointer (gint)'"));
  EXPECT_TRUE(!gsig::connect(door, "sent", [] { return "text"; }) && logged("'gpointer (gint)'"));
}

TEST_F(CxxTypes, NumbersOfAnotherSizeOrSignDoNotFit) {
  EXPECT_FALSE(receives<int>(G_TYPE_UINT));
  EXPECT_FALSE(receives<int>(G_TYPE_INT64));
  EXPECT_FALSE(receives<bool>(G_TYPE_INT));
  EXPECT_FALSE(receives<float>(G_TYPE_DOUBLE));
  EXPECT_FALSE(receives<int*>(G_TYPE_INT64));
  EXPECT_FALSE(receives<int*>(G_TYPE_GTYPE));
  EXPECT_FALSE(receives<std::string>(G_TYPE_POINTER));
}

TEST_F(CxxTypes, AnEnumerationFitsItsOwnTypeOrAPlainInteger) {
  EXPECT_TRUE(receives<int>(hinge_type()));
  EXPECT_FALSE(receives<Mood>(hinge_type()));
  EXPECT_FALSE(receives<house::Hinge>(G_TYPE_BINDING_FLAGS));
}

TEST_F(CxxTypes, AHandlerMayTakeAParentClassOrASubclassButNoOther) {
  EXPECT_TRUE(receives<Trapdoor*>(trapdoor_type()));
  EXPECT_TRUE(receives<const Door*>(trapdoor_type()));
  EXPECT_TRUE(receives<Entrance*>(trapdoor_type()));
  EXPECT_TRUE(receives<GObject*>(trapdoor_type()));
  EXPECT_TRUE(receives<gpointer>(trapdoor_type()));
  EXPECT_TRUE(receives<Trapdoor*>(door_type()));
  EXPECT_FALSE(receives<Trapdoor*>(G_TYPE_BINDING));
  EXPECT_FALSE(receives<Key*>(G_TYPE_BYTES));
  EXPECT_FALSE(receives<const char*>(door_type()));
  EXPECT_FALSE(receives<Door*>(G_TYPE_PARAM));
}

TEST_F(CxxTypes, OtherPointersFitTheirOwnTypeOrAPlainPointer) {
  EXPECT_TRUE(receives<GDateTime*>(G_TYPE_DATE_TIME));
  EXPECT_TRUE(receives<const GError*>(G_TYPE_ERROR | G_SIGNAL_TYPE_STATIC_SCOPE));
  EXPECT_TRUE(receives<GVariant*>(G_TYPE_VARIANT));
  EXPECT_TRUE(receives<char**>(G_TYPE_STRV));
  EXPECT_TRUE(receives<Key*>(G_TYPE_POINTER));
  EXPECT_TRUE(receives<int*>(G_TYPE_POINTER));
  EXPECT_FALSE(receives<GBytes*>(G_TYPE_ERROR));
  EXPECT_FALSE(receives<int*>(G_TYPE_STRING));
}

TEST_F(CxxTypes, AnEmitterMayGiveASubclassButNotAParentClass) {
  give_signal(G_TYPE_NONE, {door_type()});
  int calls = 0;
  const auto connection = gsig::connect(door, "sent", [&] { ++calls; });
  g_autoptr(GObject) trapdoor = new_object(trapdoor_type());
  gsig::emit(door, "sent", reinterpret_cast<Trapdoor*>(trapdoor));
  gsig::emit(door, "sent", trapdoor);
  EXPECT_TRUE(logged("is 'void (Door)', but the C++ signature is 'void (GObject"));
  EXPECT_EQ(calls, 1);
}

TEST_F(CxxTypes, AMismatchShowsBothSignaturesAndConnectsNothing) {
  const auto connection = gsig::connect(door, "asked", [](double, const std::string&) {});
  EXPECT_TRUE(
      logged("gsig::connect: signal 'Door::asked' is 'gint (gint)', "
             "but the C++ signature is 'void (double, std::string)'"));
  EXPECT_EQ(connection.id(), 0U);
  EXPECT_FALSE(g_signal_has_handler_pending(door, g_signal_lookup("asked", door_type()), 0, TRUE));
}

TEST_F(CxxTypes, TheResultAndTheCountOfParametersAreCheckedToo) {
  EXPECT_TRUE(!gsig::connect(door, "asked", [](int) {}) && logged("'void (int)'"));
  EXPECT_TRUE(!gsig::connect(door, "asked", [] { return true; }) && logged("'bool ()'"));
  EXPECT_TRUE(!gsig::connect(door, "rung", [](int) { return 1; }) && logged("'int (int)'"));
  EXPECT_TRUE(!gsig::connect(door, "rung", [](int, int) {}) && logged("'void (int, int)'"));
  EXPECT_TRUE(!gsig::connect(door, "rung", [](GBytes*) {}) && logged("'void (GBytes"));
}

TEST_F(CxxTypes, TheInstanceMayComeFirstAsItsOwnClassOrAParent) {
  g_autoptr(GObject) trapdoor = new_object(trapdoor_type());
  const auto handler = [&](Trapdoor* self, int number) {
    return gpointer{self} == trapdoor ? number + 1 : 0;
  };
  const auto connection = gsig::connect(trapdoor, "asked", handler);
  EXPECT_EQ(gsig::emit<int>(trapdoor, "asked", 1), 2);
  EXPECT_TRUE(!gsig::connect(door, "asked", handler) && logged("'int (Trapdoor"));
}

TEST_F(CxxTypes, AWrongEmissionCallsNobodyAndGivesZero) {
  const auto connection = gsig::connect(door, "asked", [] { return 1; });
  EXPECT_TRUE(gsig::emit<int>(door, "asked", 1.5) == 0 && logged("'int (double)'"));
  EXPECT_TRUE(gsig::emit<int>(door, "asked") == 0 && logged("'int ()'"));
  EXPECT_TRUE(gsig::emit<int>(door, "ask", 1) == 0 && logged("type 'Door' has no signal 'ask'"));
  EXPECT_TRUE(gsig::emit<int>(nullptr, "asked", 1) == 0 && logged("'G_IS_OBJECT (instance)'"));
  EXPECT_TRUE(gsig::emit<int>(door, nullptr, 1) == 0 && logged("'detailed_signal != NULL'"));
}

using CxxTypedSignal = ApiTest;

TEST_F(CxxTypedSignal, ItIsRegisteredWithTheTypesThatCExpects) {
  hinge_type();
  const auto signal =
      gsig::TypedSignal<bool(const std::string&, Door*, house::Hinge, float, int*)>::create(
          new_type(), "sent");
  GSignalQuery query;
  g_signal_query(signal.id(), &query);
  EXPECT_EQ(query.return_type, G_TYPE_BOOLEAN);
  EXPECT_EQ(std::vector(query.param_types, query.param_types + query.n_params),
            (std::vector{G_TYPE_STRING, door_type(), hinge_type(), G_TYPE_FLOAT, G_TYPE_POINTER}));
}

TEST_F(CxxTypedSignal, ItConvertsArgumentsAndHonoursItsAccumulator) {
  const GType type = new_type();
  const auto sent = gsig::TypedSignal<bool(double, std::string_view)>::create(
      type, "sent", G_SIGNAL_RUN_LAST, g_signal_accumulator_true_handled);
  g_autoptr(GObject) object = new_object(type);
  const auto first = sent.connect(object, [](auto n, auto text) { return n == 2 && text == "a"; });
  const auto second = sent.connect(object, [](double, std::string_view) { return false; });
  EXPECT_TRUE(sent.emit(object, 2, "a"));
  EXPECT_FALSE(sent.emit(object, 3, "a"));
}

TEST_F(CxxTypedSignal, ASignalFromCIsFoundWithItsDetail) {
  const auto rung = gsig::TypedSignal<void(int)>::find(door_type(), "rung::front");
  int rings = 0;
  const auto connection = rung.connect(door, [&](int times) { rings += times; });
  rung.emit(door, 1);
  rung["back"].emit(door, 10);
  g_signal_emit_by_name(door, "rung::front", 100);
  EXPECT_EQ(rings, 101);
}

TEST_F(CxxTypedSignal, FindingOneInitializesItsClassOrInterface) {
  const GClassInitFunc add_sent = [](gpointer klass, gpointer /*data*/) {
    add_signal(G_TYPE_FROM_CLASS(klass), "sent", G_TYPE_NONE, {});
  };
  const GType object =
      g_type_register_static_simple(G_TYPE_OBJECT, "Unused", sizeof(GObjectClass), add_sent,
                                    sizeof(GObject), nullptr, GTypeFlags{});
  const GType interface = g_type_register_static_simple(
      G_TYPE_INTERFACE, "Unusable", sizeof(GTypeInterface), add_sent, 0, nullptr, GTypeFlags{});
  EXPECT_TRUE(gsig::TypedSignal<void()>::find(object, "sent"));
  EXPECT_TRUE(gsig::TypedSignal<void()>::find(interface, "sent"));
}

TEST_F(CxxTypedSignal, ADetailThatTheSignalRefusesDestroysTheCapturesOnce) {
  const GType type = new_type();
  const auto sent = gsig::TypedSignal<void()>::create(type, "sent");
  g_autoptr(GObject) object = new_object(type);
  const auto capture = std::make_shared<int>();
  const auto connection = sent["detail"].connect(object, [capture] {});
  EXPECT_TRUE(logged("signal 'sent::detail' does not support details", ""));
  EXPECT_EQ(connection.id(), 0U);
  EXPECT_EQ(capture.use_count(), 1);
}

TEST_F(CxxTypedSignal, OneThatCannotBeMadeIsEmptyAndSaysWhy) {
  using Wrong = gsig::TypedSignal<void(Key*)>;
  EXPECT_TRUE(!Wrong::create(new_type(), "sent") && logged("no GType is known for 'Key"));
  EXPECT_TRUE(!Wrong::find(door_type(), "rung") && logged("is 'void (gint)', but"));
  EXPECT_TRUE(!Wrong().connect(door, [](Key*) {}) && logged("does not have the signal"));
  Wrong().emit(door, nullptr);
  EXPECT_TRUE(logged("'signal_id > 0'"));
}

TEST_F(CxxTypedSignal, ItDoesNotConnectToANamesakeOfAnotherType) {
  const auto rung = gsig::TypedSignal<void(const char*)>::create(new_type(), "rung");
  EXPECT_FALSE(rung.connect(door, [](const char*) {}));
  EXPECT_TRUE(logged("type 'Door' does not have the signal 'rung'"));
}

}  // namespace
