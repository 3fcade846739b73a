// The spy, in C and in C++. All of it holds on either engine.
#include <gsignal/gsignal.hpp>

#include "fixture.hpp"

namespace {

// A wait that the test means to end early. If it does not, the test's own limit ends it.
constexpr guint64 kForever = G_MAXUINT64;

class Spy : public ApiTest {
 protected:
  ~Spy() override {
    g_clear_pointer(&spy, gsignal_spy_unref);
    g_main_context_unref(context);
  }

  void watch(const char* signal) {
    g_clear_pointer(&spy, gsignal_spy_unref);
    spy = gsignal_spy_new(door, signal, nullptr);
  }

  [[nodiscard]] std::vector<int> rings() const {
    std::vector<int> all(gsignal_spy_get_count(spy));
    for (guint i = 0; i < all.size(); ++i)
      all[i] = g_value_get_int(gsignal_spy_get_argument(spy, i, 0));
    return all;
  }

  void when_idle(GSourceFunc function) {
    g_autoptr(GSource) idle = g_idle_source_new();
    g_source_set_callback(idle, function, door, nullptr);
    g_source_attach(idle, context);
  }

  static gboolean ring_once(gpointer object) {
    ring(G_OBJECT(object));
    return G_SOURCE_REMOVE;
  }

  GsignalSpy* spy = gsignal_spy_new(door, "rung", nullptr);
  GMainContext* context = g_main_context_new();
};

TEST_F(Spy, ItRecordsItsOwnSignalOfItsOwnInstanceInOrder) {
  g_autoptr(GObject) other = new_object();
  ring(door, 1);
  ring(other, 2);
  g_signal_emit_by_name(door, "opened");
  ring(door, 3);
  EXPECT_EQ(rings(), (std::vector{1, 3}));
}

TEST_F(Spy, ADetailNarrowsItAndIsRecorded) {
  g_autoptr(GsignalSpy) loud = gsignal_spy_new(door, "rung::loud", nullptr);
  ring(door);
  g_signal_emit_by_name(door, "rung::loud", 2);
  EXPECT_EQ(gsignal_spy_get_count(loud), 1U);
  EXPECT_EQ(gsignal_spy_get_detail(spy, 0), nullptr);
  EXPECT_STREQ(gsignal_spy_get_detail(spy, 1), "loud");
}

TEST_F(Spy, ItCopiesArgumentsAndReleasesThemWhenCleared) {
  const GType type = new_type();
  add_signal(type, "sent", G_TYPE_NONE,
             {G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE, G_TYPE_OBJECT});
  g_object_unref(std::exchange(door, new_object(type)));
  watch("sent");
  g_autoptr(GObject) parcel = new_object();
  std::string text = "first";
  g_signal_emit_by_name(door, "sent", text.c_str(), parcel);
  text[0] = 'w';

  guint count = 0;
  const GValue* arguments = gsignal_spy_get_arguments(spy, 0, &count);
  ASSERT_EQ(count, 2U);
  EXPECT_STREQ(g_value_get_string(&arguments[0]), "first");
  EXPECT_EQ(parcel->ref_count, 2U);
  gsignal_spy_clear(spy);
  EXPECT_EQ(parcel->ref_count, 1U);
  EXPECT_EQ(gsignal_spy_get_count(spy), 0U);
}

TEST_F(Spy, ItSeesAnEmissionThatAnEarlierHandlerStops) {
  const auto stopper =
      gsig::connect(door, "rung", [this] { g_signal_stop_emission_by_name(door, "rung"); });
  watch("rung");
  ring(door, 4);
  EXPECT_EQ(rings(), std::vector{4});
}

TEST_F(Spy, ItDoesNotChangeTheResult) {
  const GType type = new_type();
  g_signal_new("asked", type, G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_first_wins, nullptr,
               nullptr, G_TYPE_INT, 1, G_TYPE_INT);
  g_object_unref(std::exchange(door, new_object(type)));
  watch("asked");
  const auto answer = gsig::connect(door, "asked", [] { return 42; });
  EXPECT_EQ(gsig::emit<int>(door, "asked", 7), 42);
  EXPECT_EQ(rings(), std::vector{7});
}

TEST_F(Spy, ItCountsAsAListenerAndHearsASignalWithoutHooks) {
  EXPECT_TRUE(g_signal_has_handler_pending(door, g_signal_lookup("rung", door_type()), 0, FALSE));
  watch("notify::open");
  g_autoptr(GParamSpec) open = g_param_spec_ref_sink(
      g_param_spec_boolean("open", nullptr, nullptr, FALSE, G_PARAM_READABLE));
  g_object_notify_by_pspec(door, open);
  ASSERT_EQ(gsignal_spy_get_count(spy), 1U);
  EXPECT_EQ(g_value_get_param(gsignal_spy_get_argument(spy, 0, 0)), open);
}

TEST_F(Spy, StoppingKeepsTheRecordAndLeavesNoHandler) {
  ring(door, 1);
  gsignal_spy_stop(spy);
  ring(door, 2);
  EXPECT_EQ(rings(), std::vector{1});
  EXPECT_FALSE(g_signal_has_handler_pending(door, g_signal_lookup("rung", door_type()), 0, TRUE));
}

TEST_F(Spy, TheInstanceMayDieFirstAndItsSuccessorIsNotHeard) {
  ring(door, 1);
  g_clear_object(&door);
  door = new_object();  // Usually at the same address.
  ring(door, 2);
  EXPECT_FALSE(gsignal_spy_wait(spy, 2, kForever, context));
  EXPECT_EQ(rings(), std::vector{1});
}

TEST_F(Spy, TheInstanceNeedNotBeAnObject) {
  const GType type = G_TYPE_PARAM_UNICHAR;
  const guint signal = add_signal(type, "spied", G_TYPE_NONE, {});
  GParamSpec* instance = g_param_spec_unichar("letter", nullptr, nullptr, 'a', G_PARAM_READABLE);
  g_autoptr(GsignalSpy) stopped = gsignal_spy_new(instance, "spied", nullptr);
  g_autoptr(GsignalSpy) outliving = gsignal_spy_new(instance, "spied", nullptr);
  gsignal_spy_stop(stopped);
  g_signal_emit(instance, signal, 0);
  g_signal_handlers_destroy(instance);
  g_param_spec_unref(instance);
  EXPECT_EQ(gsignal_spy_get_count(stopped), 0U);
  EXPECT_EQ(gsignal_spy_get_count(outliving), 1U);
}

TEST_F(Spy, WaitingRunsTheContextUntilThereAreEnough) {
  ring(door);
  EXPECT_TRUE(gsignal_spy_wait(spy, 1, kForever, context));
  when_idle(ring_once);
  EXPECT_TRUE(gsignal_spy_wait(spy, 2, kForever, context));
  when_idle(ring_once);
  EXPECT_TRUE(gsignal_spy_wait(spy, 3, 0, context));
}

TEST_F(Spy, WaitingEndsAtTheTimeoutInAQuietContextAndInABusyOne) {
  const gint64 start = g_get_monotonic_time();
  EXPECT_FALSE(gsignal_spy_wait(spy, 1, 2000, context));
  EXPECT_GE(g_get_monotonic_time() - start, 2000);
  when_idle([](gpointer) -> gboolean { return G_SOURCE_CONTINUE; });
  EXPECT_FALSE(gsignal_spy_wait(spy, 1, 2000, context));
}

TEST_F(Spy, EmissionsOnOtherThreadsEndTheWaitAndNoneIsLost) {
  const auto ring_often = [this] {
    for (int i = 0; i < 200; ++i)
      ring(door);
  };
  const std::jthread first(ring_often);
  const std::jthread second(ring_often);
  EXPECT_TRUE(gsignal_spy_wait(spy, 400, kForever, context));
  EXPECT_EQ(rings(), std::vector(400, 1));
}

TEST_F(Spy, ItWaitsWhileAnotherThreadOwnsTheContext) {
  ASSERT_TRUE(g_main_context_acquire(context));
  const std::jthread waiter([this] { EXPECT_TRUE(gsignal_spy_wait(spy, 1, kForever, context)); });
  g_usleep(2000);
  ring(door);
  g_main_context_release(context);
}

TEST_F(Spy, ItMayGoWhileAnotherThreadEmitsAndDropsTheInstance) {
  for (int round = 0; round < 200; ++round) {
    GObject* object = new_object();
    GsignalSpy* racing = gsignal_spy_new(object, "rung", nullptr);
    const std::jthread emitter([object] {
      ring(object);
      ring(object);
      g_object_unref(object);
    });
    ASSERT_TRUE(gsignal_spy_wait(racing, 1, kForever, context));
    gsignal_spy_unref(racing);
  }
}

TEST_F(Spy, WhatDoesNotExistIsAnError) {
  EXPECT_EQ(gsignal_spy_new(door, "rang", &error), nullptr);
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NO_SIGNAL));
  EXPECT_TRUE(!gsignal_spy_get_argument(spy, 0, 0) &&
              logged("there is no emission 0 of 'rung': the spy has recorded 0"));
  ring(door);
  EXPECT_TRUE(!gsignal_spy_get_argument(spy, 0, 1) && logged("'index < n_arguments'"));
}

TEST_F(Spy, InCxxAnEmissionIsATuple) {
  const GType type = new_type();
  add_signal(type, "sent", G_TYPE_NONE,
             {G_TYPE_STRING, G_TYPE_INT, G_TYPE_BOOLEAN, G_TYPE_FLOAT, G_TYPE_CHAR, G_TYPE_UINT64,
              G_TYPE_GTYPE, G_TYPE_OBJECT});
  g_autoptr(GObject) sender = new_object(type);
  const gsig::Spy<std::string, int, bool, float, gint8, guint64, GType, GObject*> all(sender,
                                                                                      "sent");
  const gsig::Spy<std::string> first(sender, "sent");
  gsig::Spy<> none(sender, "sent");
  gsig::emit(sender, "sent", "Ada", -2, true, 0.5F, gint8{-3}, G_MAXUINT64, type, door);

  ASSERT_TRUE(all.wait(1));
  EXPECT_TRUE(all[0] == std::tuple("Ada", -2, true, 0.5F, -3, G_MAXUINT64, type, door));
  EXPECT_TRUE(first.emissions() == std::vector{std::tuple<std::string>("Ada")});
  EXPECT_EQ(none.count(), 1U);
  none.clear();
  EXPECT_FALSE(none.wait(1, std::chrono::seconds(-1)));
}

TEST_F(Spy, InCxxTheTypesAreChecked) {
  EXPECT_TRUE(!gsig::Spy<double>(door, "rung") &&
              logged("gsig::Spy: signal 'Door::rung' is 'void (gint)'"));
  EXPECT_TRUE(std::get<0>(gsig::Spy<int>(door, "rung")[0]) == 0 && logged("no emission 0"));
}

}  // namespace
