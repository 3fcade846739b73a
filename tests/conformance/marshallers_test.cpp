// Which marshaller a closure gets, and what a marshaller is given.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Marshallers : public SignalTest {
 protected:
  // The marshaller that a signal gives to a closure that has none.
  GClosureMarshal default_for(GType returns, std::vector<GType> parameters) {
    const std::string name = text("signal%u", id);
    define({.name = name.c_str(), .returns = returns, .parameters = std::move(parameters)});
    GClosure* connected = closure("a");
    g_signal_connect_closure_by_id(object, id, 0, connected, FALSE);
    return connected->marshal;
  }

  static void other_va_marshaller(GClosure*, GValue*, gpointer, va_list, gpointer, int, GType*) {
    note("other-va");
  }
};

TEST_F(Marshallers, AVoidSignalWithAtMostOneCommonParameterGetsTheStockMarshaller) {
  const std::pair<GType, GClosureMarshal> table[] = {
      {G_TYPE_BOOLEAN, g_cclosure_marshal_VOID__BOOLEAN},
      {G_TYPE_CHAR, g_cclosure_marshal_VOID__CHAR},
      {G_TYPE_UCHAR, g_cclosure_marshal_VOID__UCHAR},
      {G_TYPE_INT, g_cclosure_marshal_VOID__INT},
      {G_TYPE_UINT, g_cclosure_marshal_VOID__UINT},
      {G_TYPE_LONG, g_cclosure_marshal_VOID__LONG},
      {G_TYPE_ULONG, g_cclosure_marshal_VOID__ULONG},
      {enum_type(), g_cclosure_marshal_VOID__ENUM},
      {flags_type(), g_cclosure_marshal_VOID__FLAGS},
      {G_TYPE_FLOAT, g_cclosure_marshal_VOID__FLOAT},
      {G_TYPE_DOUBLE, g_cclosure_marshal_VOID__DOUBLE},
      {G_TYPE_STRING, g_cclosure_marshal_VOID__STRING},
      {G_TYPE_PARAM_INT, g_cclosure_marshal_VOID__PARAM},
      {box_type(), g_cclosure_marshal_VOID__BOXED},
      {G_TYPE_POINTER, g_cclosure_marshal_VOID__POINTER},
      {G_TYPE_GTYPE, g_cclosure_marshal_VOID__POINTER},
      {type, g_cclosure_marshal_VOID__OBJECT},
      {new_interface(), g_cclosure_marshal_VOID__OBJECT},
      {G_TYPE_VARIANT, g_cclosure_marshal_VOID__VARIANT},
  };
  EXPECT_EQ(default_for(G_TYPE_NONE, {}), g_cclosure_marshal_VOID__VOID);
  for (const auto& [parameter, marshaller] : table) {
    EXPECT_EQ(default_for(G_TYPE_NONE, {parameter}), marshaller) << g_type_name(parameter);
    EXPECT_EQ(default_for(G_TYPE_NONE, {parameter | G_SIGNAL_TYPE_STATIC_SCOPE}), marshaller);
  }
}

TEST_F(Marshallers, AnyOtherSignalGetsTheGenericMarshaller) {
  EXPECT_EQ(default_for(G_TYPE_NONE, {G_TYPE_INT64}), g_cclosure_marshal_generic);
  EXPECT_EQ(default_for(G_TYPE_NONE, {G_TYPE_UINT64}), g_cclosure_marshal_generic);
  EXPECT_EQ(default_for(G_TYPE_NONE, {token_type()}), g_cclosure_marshal_generic);
  EXPECT_EQ(default_for(G_TYPE_NONE, {G_TYPE_UINT, G_TYPE_POINTER}), g_cclosure_marshal_generic);
  EXPECT_EQ(default_for(G_TYPE_BOOLEAN, {}), g_cclosure_marshal_generic);
}

TEST_F(Marshallers, AClosureKeepsItsOwnMarshaller) {
  define_noting();
  GClosure* connected = closure("a");
  g_closure_set_marshal(connected, g_cclosure_marshal_VOID__VOID);
  g_signal_connect_closure(object, "go", connected, FALSE);
  EXPECT_EQ(emit(), "a");
}

TEST_F(Marshallers, AClosureKeepsTheMarshallersOfItsFirstSignal) {
  GClosure* shared = closure("a");
  define_noting({.name = "first"});
  g_signal_connect_closure(object, "first", shared, FALSE);
  EXPECT_EQ(shared->marshal, noting_marshaller);
  define();
  g_signal_connect_closure(object, "go", shared, FALSE);
  EXPECT_EQ(emit(), "va a");
  EXPECT_EQ(emitv(), "values a");
}

TEST_F(Marshallers, ACustomMarshallerGetsARealCClosure) {
  define({.marshaller = [](GClosure* given, GValue* out, guint count, const GValue*, gpointer,
                           gpointer marshal_data) {
    EXPECT_EQ(reinterpret_cast<GCClosure*>(given)->callback, reinterpret_cast<gpointer>(call));
    EXPECT_EQ(out, nullptr);
    EXPECT_EQ(count, 1U);
    EXPECT_EQ(marshal_data, nullptr);
    note(text("%s:%d", static_cast<Callee*>(given->data)->label.c_str(),
              G_CCLOSURE_SWAP_DATA(given)));
  }});
  connect("plain");
  g_signal_connect_swapped(object, "go", G_CALLBACK(call), callee("swapped"));
  EXPECT_EQ(emit(), "plain:0 swapped:1");
}

TEST_F(Marshallers, ACustomMarshallerComesWithoutAVaMarshaller) {
  define({.marshaller = noting_marshaller});
  connect("a");
  EXPECT_EQ(emit(), "values a");
}

TEST_F(Marshallers, AVaMarshallerAppliesToHandlersConnectedLaterOnly) {
  GObject* other = make(type);
  define({.marshaller = noting_marshaller});
  connect("early");
  g_signal_set_va_marshaller(id, G_TYPE_INVALID, noting_va_marshaller);
  connect("late", {.instance = other});
  EXPECT_EQ(emit(), "values early");
  EXPECT_EQ(emit_on(other), "va late");
}

TEST_F(Marshallers, AClosureThatAMarshallerKeepsIsInvalidatedWithItsObject) {
  static GClosure* kept = nullptr;
  define({.marshaller = [](GClosure* given, auto...) { kept = g_closure_ref(given); }});
  for (const bool disconnects_first : {false, true}) {
    GObject* listener = make(type);
    const gulong handler = g_signal_connect_object(object, "go", G_CALLBACK(call), listener, {});
    emit();
    if (disconnects_first) {
      g_signal_handler_disconnect(object, handler);
    }
    EXPECT_FALSE(kept->is_invalid);
    drop(listener);
    EXPECT_TRUE(kept->is_invalid);
    g_closure_unref(kept);
  }
}

TEST_F(Marshallers, AHandlerKeepsTheVaMarshallerThatItWasConnectedWith) {
  GObject* other = make(type);
  define();
  connect("early");
  g_signal_set_va_marshaller(id, type, other_va_marshaller);
  connect("late", {.instance = other});
  EXPECT_EQ(emit(), "early");
  EXPECT_EQ(emit_on(other), "other-va");
}

TEST_F(Marshallers, AVaMarshallerForAnUnknownSignalIsIgnoredSilently) {
  g_signal_set_va_marshaller(kUnknownId, type, noting_va_marshaller);
  EXPECT_EQ(logged(), "");
}

TEST_F(Marshallers, AVaMarshallerAppliesToAClassClosureThatUsesTheSignalsMarshaller) {
  define_noting({.class_closure = closure("class")});
  EXPECT_EQ(emit(), "va class");

  GClosure* independent = closure("class");
  g_closure_set_marshal(independent, g_cclosure_marshal_VOID__VOID);
  define_noting({.name = "other", .class_closure = independent});
  EXPECT_EQ(emit(), "class");
}

TEST_F(Marshallers, AClassClosureKeepsItsVaMarshallerWhileTheSignalTakesTheNewOne) {
  GClosure* class_closure = closure("class");
  define_noting({.class_closure = class_closure});
  g_signal_set_va_marshaller(id, type, other_va_marshaller);
  EXPECT_EQ(logged(), unplaced_misuse(
                          text("attempt to override closure->va_marshal (%p) with new marshal (%p)",
                               reinterpret_cast<gpointer>(noting_va_marshaller),
                               reinterpret_cast<gpointer>(other_va_marshaller))));
  EXPECT_EQ(emit(), "va class");

  g_closure_invalidate(class_closure);
  connect("a");
  EXPECT_EQ(emit(), "other-va");
}

TEST_F(Marshallers, WithoutAClassClosureAVaMarshallerIsOfferedToAnOverride) {
  define_noting();
  g_signal_override_class_closure(id, type, closure("override"));
  g_signal_set_va_marshaller(id, type, other_va_marshaller);
  EXPECT_NE(logged().find("attempt to override closure->va_marshal"), std::string::npos);
}

TEST_F(Marshallers, AVaMarshallerGetsTheArgumentsAndTheirTypesWithoutTheInstance) {
  static constexpr GType kStaticString = G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE;
  define({.marshaller = noting_marshaller, .parameters = {G_TYPE_INT, kStaticString}});
  g_signal_set_va_marshaller(id, type,
                             [](GClosure* given, GValue* out, gpointer instance, va_list arguments,
                                gpointer marshal_data, int count, GType* types) {
                               EXPECT_EQ(out, nullptr);
                               EXPECT_EQ(instance, given->data);
                               EXPECT_EQ(marshal_data, nullptr);
                               ASSERT_EQ(count, 2);
                               EXPECT_EQ(types[0], G_TYPE_INT);
                               EXPECT_EQ(types[1], kStaticString);
                               va_list copy;
                               va_copy(copy, arguments);
                               note(std::to_string(va_arg(copy, int)));
                               note(va_arg(copy, const char*));
                               va_end(copy);
                             });
  g_signal_connect(object, "go", G_CALLBACK(call), object);
  g_signal_emit(object, id, 0, 1, "two");
  EXPECT_EQ(trace(), "1 two");
}

}  // namespace
}  // namespace gsig::test
