// Class closures that call a function pointer in the class or in an interface's table.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Slots : public SignalTest {
 protected:
  static inline gpointer slot_data = nullptr;

  static int parent_function(gpointer /*instance*/, gpointer data) {
    note("parent");
    slot_data = data;
    return 1;
  }

  static int child_function(gpointer /*instance*/, gpointer /*data*/) {
    note("child");
    return 2;
  }
};

TEST_F(Slots, ASlotClosureIsFloatingHasNoMarshallerAndHoldsTheType) {
  GClosure* made = slot_closure();
  EXPECT_TRUE(made->floating);
  EXPECT_EQ(made->marshal, nullptr);
  EXPECT_EQ(GPOINTER_TO_SIZE(made->data), type);
  keep(made);
}

TEST_F(Slots, TheSlotIsReadFromTheInstancesClassAtEachCall) {
  define({.class_closure = slot_closure()});
  const GType child = new_subtype(type);
  GObject* instance = make(child);
  EXPECT_EQ(emit(), "");
  EXPECT_EQ(emit_on(instance), "");

  class_of(type).slot = parent_function;
  class_of(child).slot = child_function;
  EXPECT_EQ(emit(), "parent");
  EXPECT_EQ(emit_on(instance), "child");

  class_of(type).slot = nullptr;
  EXPECT_EQ(emit(), "");
}

TEST_F(Slots, AnInterfaceSignalReadsTheSlotFromTheInstancesTable) {
  const GType interface = new_interface();
  id = g_signal_new("go", interface, G_SIGNAL_RUN_LAST, kInterfaceSlot, nullptr, nullptr, nullptr,
                    G_TYPE_INT, 0);
  EXPECT_EQ(emit_on(make(new_implementation(type, interface, parent_function))), "parent");
  EXPECT_EQ(GPOINTER_TO_SIZE(slot_data), interface);
  EXPECT_EQ(emit_on(make(new_implementation(type, interface, child_function))), "child");
  EXPECT_EQ(result, 2);
  EXPECT_EQ(emit_on(make(new_implementation(type, interface))), "");
}

TEST_F(Slots, EitherMarshallerGetsTheSlotAsItsDataAndNeitherRunsForAnEmptyOne) {
  define_noting({.class_closure = slot_closure()});
  EXPECT_EQ(emit(), "");
  EXPECT_EQ(emitv(), "");
  class_of(type).slot = parent_function;
  EXPECT_EQ(emit(), "va parent");
  EXPECT_EQ(emitv(), "values parent");
}

TEST_F(Slots, ASlotFunctionGetsTheOwnersTypeAsItsData) {
  class_of(type).slot = parent_function;
  define({.class_closure = slot_closure()});
  object = make(new_subtype(type));
  emit();
  EXPECT_EQ(GPOINTER_TO_SIZE(std::exchange(slot_data, nullptr)), type);
  emitv();
  EXPECT_EQ(GPOINTER_TO_SIZE(slot_data), type);
}

TEST_F(Slots, AClassHandlerGetsNullAsItsData) {
  id = g_signal_new_class_handler("go", type, G_SIGNAL_RUN_LAST, G_CALLBACK(parent_function),
                                  nullptr, nullptr, nullptr, G_TYPE_NONE, 0);
  slot_data = object;
  emit();
  EXPECT_EQ(std::exchange(slot_data, object), nullptr);

  const GType child = new_subtype(type);
  g_signal_override_class_handler("go", child, G_CALLBACK(parent_function));
  emit_on(make(child));
  EXPECT_EQ(slot_data, nullptr);
}

TEST_F(Slots, ASlotClosureCanBeConnectedAsAHandler) {
  define();
  g_signal_connect_closure(object, "go", slot_closure(), FALSE);
  EXPECT_EQ(emit(), "");
  class_of(type).slot = parent_function;
  EXPECT_EQ(emit(), "parent");
  EXPECT_EQ(emitv(), "parent");
}

TEST_F(Slots, ASlotClosureCanBeInvokedDirectly) {
  GClosure* made = keep(slot_closure());
  g_closure_set_marshal(made, noting_marshaller);
  g_closure_invoke(made, nullptr, 1, Value(object).get(), nullptr);
  EXPECT_EQ(trace(), "");
  class_of(type).slot = parent_function;
  g_closure_invoke(made, nullptr, 1, Value(object).get(), nullptr);
  EXPECT_EQ(trace(), "values parent");
}

TEST_F(Slots, AFullEmissionRunsTheGuardsOfAnEmptySlot) {
  GClosure* guarded = slot_closure();
  g_closure_add_marshal_guards(guarded, callee("pre"), note_release, callee("post"), note_release);
  define({.flags = kAlwaysFull, .class_closure = guarded});
  EXPECT_EQ(emit(), "~pre ~post");
}

TEST_F(Slots, AFullEmissionReadsTheSlotAtItsTurn) {
  define({.class_closure = slot_closure()});
  connect("a", [&] { class_of(type).slot = parent_function; });
  connect("b");
  EXPECT_EQ(emit(), "a b parent");
}

}  // namespace
}  // namespace gsig::test
