// The signals that libgobject uses itself, through calls that no exported symbol can intercept.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class InsideGObject : public SignalTest {
 protected:
  static int width_of(GObject* thing) {
    int width = 0;
    g_object_get(thing, "width", &width, nullptr);
    return width;
  }
};

TEST_F(InsideGObject, NotifyIsTheFirstSignal) {
  GSignalQuery query{};
  g_signal_query(1, &query);
  EXPECT_EQ(g_signal_lookup("notify", type), 1U);
  EXPECT_EQ(query.itype, G_TYPE_OBJECT);
  EXPECT_EQ(query.signal_flags, G_SIGNAL_RUN_FIRST | G_SIGNAL_NO_RECURSE | G_SIGNAL_DETAILED |
                                    G_SIGNAL_NO_HOOKS | G_SIGNAL_ACTION);
  EXPECT_EQ(query.return_type, G_TYPE_NONE);
  ASSERT_EQ(query.n_params, 1U);
  EXPECT_EQ(query.param_types[0], G_TYPE_PARAM);
}

TEST_F(InsideGObject, APropertyChangeEmitsNotifyWithItsNameAndSpec) {
  const auto name = [](gpointer instance, GParamSpec* spec, gpointer) {
    note(text("%s=%s", g_quark_to_string(g_signal_get_invocation_hint(instance)->detail),
              spec->name));
  };
  g_signal_connect(object, "notify", G_CALLBACK(+name), nullptr);
  connect("sized", {.signal = "notify::font-size"});
  g_object_set(object, "width", 1, nullptr);
  g_object_set(object, "font-size", 1, nullptr);
  EXPECT_EQ(trace(), "width=width font-size=font-size sized");
}

TEST_F(InsideGObject, FrozenNotificationsArriveOnceAtTheThaw) {
  connect("a", {.signal = "notify::width"});
  g_object_freeze_notify(object);
  g_object_set(object, "width", 1, nullptr);
  g_object_set(object, "width", 2, nullptr);
  EXPECT_EQ(trace(), "");
  g_object_thaw_notify(object);
  EXPECT_EQ(trace(), "a");
}

TEST_F(InsideGObject, TheNotifySlotRunsFirstAndWithoutAHandler) {
  object = make(new_subtype(type, [](gpointer klass, gpointer) {
    G_OBJECT_CLASS(klass)->notify = [](GObject*, GParamSpec*) { note("slot"); };
  }));
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "slot");
  connect("a", {.signal = "notify"});
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "slot a");
}

TEST_F(InsideGObject, ObjectConnectAndDisconnectUseTheSameHandlers) {
  define({.class_closure = closure("class")});
  Callee* data = callee("a");
  g_object_connect(object, "signal-after::go", call, data, "swapped-signal::notify::width",
                   call_swapped, data, nullptr);
  EXPECT_EQ(emit(), "class a");
  g_object_disconnect(object, "any-signal::go", call, data, nullptr);
  EXPECT_EQ(emit(), "class");
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "a");
}

TEST_F(InsideGObject, ABindingIsAnOrdinaryNotifyHandler) {
  GObject* target = make(type);
  GBinding* binding = g_object_bind_property(object, "width", target, "width", G_BINDING_DEFAULT);
  g_object_set(object, "width", 1, nullptr);
  EXPECT_EQ(width_of(target), 1);

  const gulong handler =
      g_signal_handler_find(object, G_SIGNAL_MATCH_ID, 1, 0, nullptr, nullptr, nullptr);
  g_signal_handler_block(object, handler);
  g_object_set(object, "width", 2, nullptr);
  EXPECT_EQ(width_of(target), 1);

  g_binding_unbind(binding);
  EXPECT_FALSE(g_signal_handler_is_connected(object, handler));
}

TEST_F(InsideGObject, ASignalGroupConnectsBlocksAndMovesItsHandlers) {
  define();
  GObject* other = make(type);
  GSignalGroup* group = g_signal_group_new(type);
  g_signal_connect_swapped(group, "bind", G_CALLBACK(call_swapped), callee("bind"));
  g_signal_group_connect(group, "go", G_CALLBACK(call), callee("a"));
  g_signal_group_set_target(group, object);
  EXPECT_EQ(emit(), "bind a");
  g_signal_group_block(group);
  EXPECT_EQ(emit(), "");
  g_signal_group_unblock(group);
  g_signal_group_set_target(group, other);
  EXPECT_EQ(emit(), "bind");
  EXPECT_EQ(emit_on(other), "a");
  g_object_unref(group);
}

#if GLIB_SIZEOF_VOID_P == 8

// The private word after the reference count, in which libgobject looks for these two flags.
guint handler_flags(const GObject* object) { return (&object->ref_count)[1] & 6; }
constexpr guint kHasHandler = 2;
constexpr guint kHasNotifyHandler = 4;

TEST_F(InsideGObject, ConnectingSetsFlagsInTheObjectThatNothingClears) {
  define();
  EXPECT_EQ(handler_flags(object), 0U);
  connect("a");
  EXPECT_EQ(handler_flags(object), kHasHandler);
  connect("b", {.signal = "notify::width"});
  EXPECT_EQ(handler_flags(object), kHasHandler | kHasNotifyHandler);
  g_signal_handlers_destroy(object);
  EXPECT_EQ(handler_flags(object), kHasHandler | kHasNotifyHandler);
}

#endif

}  // namespace
}  // namespace gsig::test
