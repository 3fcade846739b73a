// The C++ header: callables that leave out parameters, or take a subclass of one.
#include <gsignal/gsignal.hpp>

#include "fixture.hpp"

// Each stands for the GType of its name.
struct Factory;
struct Item;
struct LateItem;

namespace {

GType item_type() {
  static const GType type = new_type(G_TYPE_OBJECT, "Item");
  return type;
}

// Like GTK 4's list factories, it declares an item as a GObject: void setup(GObject, int).
GType factory_type() {
  static const GType type = [] {
    const GType factory = new_type(G_TYPE_OBJECT, "Factory");
    add_signal(factory, "setup", G_TYPE_NONE, {G_TYPE_OBJECT, G_TYPE_INT});
    add_signal(factory, "measure", G_TYPE_INT, {G_TYPE_DOUBLE, G_TYPE_INT, G_TYPE_STRING});
    return factory;
  }();
  return type;
}

class CxxParameters : public ApiTest {
 protected:
  ~CxxParameters() override {
    g_object_unref(factory);
    g_object_unref(item);
  }

  void set_up(GObject* object) { gsig::emit(factory, "setup", object, 7); }
  int measure() { return gsig::emit<int>(factory, "measure", 1.5, 20, "wide"); }

  GObject* factory = new_object(factory_type());
  GObject* item = new_object(item_type());
  std::vector<gconstpointer> seen;
  using Seen = std::vector<gconstpointer>;
};

TEST_F(CxxParameters, TrailingOnesMayBeLeftOut) {
  auto connection = gsig::connect(factory, "measure", [](double a) { return int(2 * a); });
  EXPECT_EQ(measure(), 3);
  connection = gsig::connect(factory, "measure", [&](Factory* self, double /*a*/, int b) {
    seen.push_back(self);
    return b;
  });
  EXPECT_EQ(measure(), 20);
  EXPECT_EQ(seen, Seen{factory});
}

TEST_F(CxxParameters, LeadingOnesMayNot) {
  EXPECT_TRUE(!gsig::connect(factory, "measure", [](int b) { return b; }) && logged("'int (int)'"));
}

TEST_F(CxxParameters, ATypedSignalsCallableMayLeaveThemOutToo) {
  struct Ruler {
    [[nodiscard]] int measure(double /*a*/, int b) const { return b + offset; }
    int offset;
  };
  const Ruler ruler{1};
  const auto signal =
      gsig::TypedSignal<int(double, int, const char*)>::find(factory_type(), "measure");
  auto connection = signal.connect(factory, [](auto a) { return int(2 * a); });
  EXPECT_EQ(measure(), 3);
  connection = signal.connect(factory, &Ruler::measure, &ruler);
  EXPECT_EQ(measure(), 21);
}

TEST_F(CxxParameters, APointerThatFitsBothIsTheParameterUnlessItIsTheSignalsOwnClass) {
  const auto any = gsig::connect(factory, "setup", [&](GObject* one) { seen.push_back(one); });
  const auto own = gsig::connect(factory, "setup", [&](Factory* one) { seen.push_back(one); });
  set_up(item);
  EXPECT_EQ(seen, (Seen{item, factory}));
}

TEST_F(CxxParameters, ASubclassIsCheckedAtEachCall) {
  const auto connection =
      gsig::connect(factory, "setup", [&](Factory*, const Item* one, int) { seen.push_back(one); });
  set_up(item);
  set_up(door);
  EXPECT_TRUE(
      logged("parameter 1 of signal 'setup' is a 'Door', but the C++ signature has 'const Item"));
  set_up(nullptr);
  EXPECT_EQ(seen, (Seen{item, nullptr}));
}

TEST_F(CxxParameters, TheSubclassMayBeRegisteredAfterTheConnect) {
  const auto connection =
      gsig::connect(factory, "setup", [&](LateItem* one) { seen.push_back(one); });
  set_up(item);
  EXPECT_TRUE(logged("is a 'Item'"));
  g_autoptr(GObject) late = new_object(new_type(G_TYPE_OBJECT, "LateItem"));
  set_up(late);
  EXPECT_EQ(seen, Seen{late});
}

TEST_F(CxxParameters, AnInterfaceIsCheckedLikeASubclass) {
  // A GTypeModule implements GTypePlugin.
  g_autoptr(GObject) plugin = new_object(
      g_type_register_static_simple(G_TYPE_TYPE_MODULE, "Plugin", sizeof(GTypeModuleClass), nullptr,
                                    sizeof(GTypeModule), nullptr, GTypeFlags{}));
  const auto connection =
      gsig::connect(factory, "setup", [&](GTypePlugin* one) { seen.push_back(one); });
  set_up(plugin);
  set_up(item);
  EXPECT_TRUE(logged("is a 'Item'"));
  EXPECT_EQ(seen, Seen{plugin});
}

TEST_F(CxxParameters, AClassThatCanNeverBeGivenIsRefusedAtOnce) {
  EXPECT_TRUE(!gsig::connect(factory, "setup", [](GParamSpec*) {}) && logged("'void (GParamSpec"));
}

TEST_F(CxxParameters, ATypedSignalAndASpyCheckASubclassToo) {
  const auto signal = gsig::TypedSignal<void(Item*, int)>::find(factory_type(), "setup");
  const auto connection = signal.connect(factory, [&](auto* one) { seen.push_back(one); });
  const gsig::Spy<Item*> spy(factory, "setup");
  set_up(item);
  set_up(door);
  EXPECT_TRUE(logged("is a 'Door'"));
  EXPECT_EQ(seen, Seen{item});
  EXPECT_EQ(gpointer{std::get<0>(spy[0])}, item);
  EXPECT_TRUE(std::get<0>(spy[1]) == nullptr && logged("is a 'Door'"));
}

}  // namespace
