// The additions that need the engine, both on it and while passing through.
#include "fixture.hpp"

namespace {

// No function's signature leads to these two types, so the ABI baseline does not hold them.
static_assert(GSIGNAL_ERROR_NOT_ATTACHED == 0 && GSIGNAL_ERROR_NO_HANDLER == 1 &&
              GSIGNAL_ERROR_TIMED_OUT == 2);
#define AT(field, offset) (offsetof(GsignalHandlerInfo, field) == (offset))
static_assert(sizeof(gpointer) != 8 ||
              (AT(id, 0) && AT(signal_id, 8) && AT(detail, 12) && AT(callback, 16) &&
               AT(data, 24) && AT(block_count, 32) && AT(order, 36) && AT(flags, 40) &&
               sizeof(GsignalHandlerInfo) == 64));
#undef AT

using Version = ApiTest;

TEST_F(Version, TheHeaderAndTheLibraryHaveTheProjectsVersion) {
  EXPECT_STREQ(gsignal_get_version(), PROJECT_VERSION);
  g_autofree char* header = g_strdup_printf("%d.%d.%d", GSIGNAL_MAJOR_VERSION,
                                            GSIGNAL_MINOR_VERSION, GSIGNAL_MICRO_VERSION);
  EXPECT_STREQ(header, PROJECT_VERSION);
}

TEST_F(Version, ACheckAcceptsThisVersionAndEarlierOnes) {
  static_assert(GSIGNAL_CHECK_VERSION(0, 0, 99) && !GSIGNAL_CHECK_VERSION(99, 0, 0));
  const guint major = GSIGNAL_MAJOR_VERSION;
  const guint minor = GSIGNAL_MINOR_VERSION;
  const guint micro = GSIGNAL_MICRO_VERSION;
  EXPECT_TRUE(gsignal_check_version(0, 0, 99));
  EXPECT_TRUE(gsignal_check_version(major, minor, micro));
  EXPECT_FALSE(gsignal_check_version(major, minor, micro + 1));
  EXPECT_FALSE(gsignal_check_version(major, minor + 1, 0));
  EXPECT_FALSE(gsignal_check_version(major + 1, 0, 0));
}

TEST_F(Version, TheEngineIsAttached) { EXPECT_TRUE(gsignal_is_attached()); }

class Waiting : public ApiTest {
 protected:
  // Returns once another thread is inside the handler.
  std::jthread ring_elsewhere() {
    std::jthread thread(ring, door, 1);
    wait_for(gate.entered);
    return thread;
  }

  std::jthread open_gate_soon() {
    return std::jthread([this] {
      g_usleep(20'000);
      gate.may_leave = true;
    });
  }

  Gate gate;
  const gulong id = g_signal_connect(door, "rung", G_CALLBACK(Gate::hold), &gate);
};

TEST_F(Waiting, AnIdleHandlerIsDisconnectedAndReleasedAtOnce) {
  int releases = 0;
  const gulong idle = g_signal_connect_data(door, "rung", G_CALLBACK(add_rings), &releases,
                                            count_release, G_CONNECT_DEFAULT);
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, idle, nullptr));
  EXPECT_FALSE(g_signal_handler_is_connected(door, idle));
  EXPECT_EQ(releases, 1);
}

TEST_F(Waiting, ReturnsOnlyAfterTheOtherThreadHasLeft) {
  const auto ringer = ring_elsewhere();
  const auto opener = open_gate_soon();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, id, nullptr));
  EXPECT_TRUE(gate.left);
}

TEST_F(Waiting, TheLongestTimeoutDoesNotWrapAround) {
  const auto ringer = ring_elsewhere();
  const auto opener = open_gate_soon();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait_timeout(door, id, G_MAXUINT64, nullptr));
  EXPECT_TRUE(gate.left);
}

TEST_F(Waiting, AHandlerThatWasAlreadyDisconnectedIsStillWaitedFor) {
  const auto ringer = ring_elsewhere();
  g_signal_handler_disconnect(door, id);
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait_timeout(door, id, 0, &error));
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_TIMED_OUT));
  gate.may_leave = true;
}

TEST_F(Waiting, ATimeoutDisconnectsAndLetsTheWaitGoOn) {
  const auto ringer = ring_elsewhere();
  const gint64 start = g_get_monotonic_time();
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait_timeout(door, id, 5'000, &error));
  EXPECT_GE(g_get_monotonic_time() - start, 5'000);
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_TIMED_OUT));
  EXPECT_FALSE(g_signal_handler_is_connected(door, id));

  const auto opener = open_gate_soon();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, id, nullptr));
  EXPECT_TRUE(gate.left);
}

TEST_F(Waiting, ASecondWaitSucceedsThoughTheHandlerReturnedInBetween) {
  auto ringer = ring_elsewhere();
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait_timeout(door, id, 0, nullptr));
  gate.may_leave = true;
  ringer.join();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait_timeout(door, id, 0, nullptr));
}

TEST_F(Waiting, AnotherHandlerOfTheSameEmissionIsNotWaitedForAndNeverRuns) {
  int rings = 0;
  const gulong next = g_signal_connect(door, "rung", G_CALLBACK(add_rings), &rings);
  auto ringer = ring_elsewhere();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, next, nullptr));
  gate.may_leave = true;
  ringer.join();
  EXPECT_EQ(rings, 0);
}

TEST_F(Waiting, AHandlerThatDisconnectsItselfWaitsForTheOtherThreadAlone) {
  struct Self {
    Gate gate;
    gulong id = 0;
  } self;
  const auto handler = +[](GObject* door, int times, Self* self) {
    if (times == 1)
      return Gate::hold(door, times, &self->gate);
    self->gate.may_leave = true;
    EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, self->id, nullptr));
    EXPECT_TRUE(self->gate.left);
  };
  g_signal_handler_disconnect(door, id);
  self.id = g_signal_connect(door, "rung", G_CALLBACK(handler), &self);
  const std::jthread ringer(ring, door, 1);
  wait_for(self.gate.entered);
  ring(door, 2);
  EXPECT_FALSE(g_signal_handler_is_connected(door, self.id));
}

TEST_F(Waiting, AQueuedHandlerIsWaitedForWhileItsContextCallsIt) {
  g_signal_handler_disconnect(door, id);
  g_autoptr(GMainContext) context = g_main_context_new();
  const gulong queued = gsignal_connect_queued(door, "rung", G_CALLBACK(Gate::hold), &gate, nullptr,
                                               context, GSIGNAL_QUEUE_DEFAULT);
  ring(door);
  const std::jthread loop(g_main_context_iteration, context, TRUE);
  wait_for(gate.entered);
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait_timeout(door, queued, 1'000, &error));
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_TIMED_OUT));

  const auto opener = open_gate_soon();
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, queued, nullptr));
  EXPECT_TRUE(gate.left);
}

TEST_F(Waiting, AQueuedHandlerMayWaitForItself) {
  g_signal_handler_disconnect(door, id);
  const auto handler = +[](GObject* door, int /*times*/, gulong* own_id) {
    EXPECT_TRUE(gsignal_handler_disconnect_and_wait(door, std::exchange(*own_id, 0), nullptr));
  };
  gulong queued = 0;
  queued = gsignal_connect_queued(door, "rung", G_CALLBACK(handler), &queued, nullptr, nullptr,
                                  GSIGNAL_QUEUE_DEFAULT);
  ring(door);
  g_main_context_iteration(nullptr, FALSE);
  EXPECT_EQ(queued, 0U);
}

TEST_F(Waiting, TheHandlerMayHoldTheLastReferenceToItsInstance) {
  // AddressSanitizer reports any look at the instance after the disconnect.
  GObject* owned = new_object();
  const auto unref = +[](gpointer object, GClosure* /*closure*/) { g_object_unref(object); };
  const gulong owner =
      g_signal_connect_data(owned, "rung", G_CALLBACK(ring), owned, unref, G_CONNECT_DEFAULT);
  g_object_add_weak_pointer(owned, reinterpret_cast<gpointer*>(&owned));
  EXPECT_TRUE(gsignal_handler_disconnect_and_wait(owned, owner, nullptr));
  EXPECT_EQ(owned, nullptr);
}

TEST_F(Waiting, DataCanBeFreedAfterwardsWhileThreeThreadsEmit) {
  struct Data {
    std::atomic<int> inside{0};
    std::atomic<bool> called{false};
    bool alive = true;
  };
  const auto use = +[](GObject* /*door*/, Data* data) {
    ++data->inside;
    data->called = true;
    std::this_thread::yield();
    EXPECT_TRUE(data->alive);
    --data->inside;
  };
  std::vector<std::jthread> emitters(3);
  for (auto& emitter : emitters)
    emitter = std::jthread([this](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::yield())
        g_signal_emit_by_name(door, "opened");
    });

  for (int round = 0; round < 200; ++round) {
    const auto data = std::make_unique<Data>();
    const gulong handler = g_signal_connect(door, "opened", G_CALLBACK(use), data.get());
    wait_for(data->called);
    ASSERT_TRUE(gsignal_handler_disconnect_and_wait(door, handler, nullptr));
    ASSERT_EQ(data->inside, 0);
    data->alive = false;
  }
}

TEST_F(Waiting, AnIdOfAnotherInstanceIsAnErrorAndChangesNothing) {
  g_autoptr(GObject) other = new_object();
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait(other, id, &error));
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NO_HANDLER));
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait(other, id, nullptr));
  EXPECT_TRUE(logged("of type 'Door' has no handler with id"));
  EXPECT_TRUE(g_signal_handler_is_connected(door, id));
}

TEST_F(Waiting, IdZeroIsRefused) {
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait(door, 0, nullptr));
  EXPECT_TRUE(logged("gsignal_handler_disconnect_and_wait: assertion 'handler_id > 0' failed"));
}

using Listing = ApiTest;

std::vector<GsignalHandlerInfo> list(gpointer instance) {
  g_autoptr(GArray) array = gsignal_list_handlers(instance, nullptr);
  const auto* first = reinterpret_cast<GsignalHandlerInfo*>(array->data);
  return {first, first + array->len};
}

TEST_F(Listing, AnInstanceWithoutHandlersGivesAnEmptyArray) {
  EXPECT_TRUE(list(door).empty());
  g_signal_handler_disconnect(door, g_signal_connect(door, "rung", G_CALLBACK(ring), nullptr));
  EXPECT_TRUE(list(door).empty());
}

TEST_F(Listing, EachFactOfAHandlerIsGiven) {
  int data = 0;
  const auto flags = GConnectFlags(G_CONNECT_AFTER | G_CONNECT_SWAPPED);
  const gulong id =
      g_signal_connect_data(door, "rung::twice", G_CALLBACK(add_rings), &data, nullptr, flags);
  g_signal_handler_block(door, id);
  g_signal_handler_block(door, id);

  const auto handlers = list(door);
  ASSERT_EQ(handlers.size(), 1U);
  EXPECT_EQ(handlers[0].id, id);
  EXPECT_STREQ(g_signal_name(handlers[0].signal_id), "rung");
  EXPECT_STREQ(g_quark_to_string(handlers[0].detail), "twice");
  EXPECT_EQ(handlers[0].callback, G_CALLBACK(add_rings));
  EXPECT_EQ(handlers[0].data, &data);
  EXPECT_EQ(handlers[0].block_count, 2U);
  EXPECT_EQ(handlers[0].flags, flags);
}

TEST_F(Listing, HandlersComeBySignalAndThenInTheOrderInWhichTheyRun) {
  const gulong opened = g_signal_connect(door, "opened", G_CALLBACK(ring), nullptr);
  const gulong last = g_signal_connect_after(door, "rung", G_CALLBACK(ring), nullptr);
  const gulong first = g_signal_connect(door, "rung::twice", G_CALLBACK(ring), nullptr);
  const gulong second = g_signal_connect(door, "rung", G_CALLBACK(ring), nullptr);

  std::vector<std::pair<gulong, guint>> found;
  for (const auto& handler : list(door))
    found.emplace_back(handler.id, handler.order);
  EXPECT_EQ(found, (decltype(found){{first, 0}, {second, 1}, {last, 2}, {opened, 0}}));
}

// One handler of each kind, all with `data`.
void connect_in_four_ways(GObject* door, GObject* data) {
  g_signal_connect(door, "rung", G_CALLBACK(ring), data);
  g_signal_connect_object(door, "rung", G_CALLBACK(ring), data, G_CONNECT_DEFAULT);
  g_signal_connect_closure(door, "rung", g_cclosure_new(G_CALLBACK(ring), data, nullptr), FALSE);
  gsignal_connect_queued(door, "rung", G_CALLBACK(ring), data, nullptr, nullptr,
                         GSIGNAL_QUEUE_DEFAULT);
}

TEST_F(Listing, EveryKindOfConnectionShowsItsCallbackAndData) {
  g_autoptr(GObject) data = new_object();
  connect_in_four_ways(door, data);
  const auto handlers = list(door);
  EXPECT_EQ(handlers.size(), 4U);
  for (const auto& handler : handlers) {
    EXPECT_EQ(handler.callback, G_CALLBACK(ring)) << handler.order;
    EXPECT_EQ(handler.data, data) << handler.order;
  }
}

using Everywhere = ApiTest;

TEST_F(Everywhere, HandlersWithTheDataGoOnEveryInstanceAndNoOthers) {
  int releases = 0;
  int rings = 0;
  std::vector<GObject*> doors(100);
  for (auto& each : doors) {
    each = new_object();
    g_signal_connect(each, "rung", G_CALLBACK(add_rings), &rings);
    g_signal_connect_data(each, "rung", G_CALLBACK(add_rings), &releases, count_release,
                          G_CONNECT_AFTER);
  }
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(&releases, nullptr), 100);
  EXPECT_EQ(releases, 100);
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(&releases, nullptr), 0);
  for (auto* each : doors) {
    ring(each);
    g_object_unref(each);
  }
  EXPECT_EQ(rings, 100);
  EXPECT_EQ(releases, 100);
}

TEST_F(Everywhere, EveryKindOfConnectionGoes) {
  g_autoptr(GObject) data = new_object();
  connect_in_four_ways(door, data);
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(data, nullptr), 4);
  EXPECT_TRUE(list(door).empty());
}

TEST_F(Everywhere, ReleasingOneHandlerMayDestroyTheInstanceOfAnother) {
  const auto unref = +[](gpointer object, GClosure* /*closure*/) { g_object_unref(object); };
  GObject* watched = new_object();
  g_signal_connect_data(watched, "rung", G_CALLBACK(ring), watched, unref, G_CONNECT_DEFAULT);
  g_signal_connect_data(door, "rung", G_CALLBACK(ring), g_object_ref(watched), unref,
                        G_CONNECT_DEFAULT);
  g_signal_connect(watched, "opened", G_CALLBACK(ring), watched);
  g_object_add_weak_pointer(watched, reinterpret_cast<gpointer*>(&watched));
  EXPECT_GE(gsignal_disconnect_everywhere_by_data(watched, nullptr), 2);
  EXPECT_EQ(watched, nullptr);
}

TEST_F(Everywhere, EachHandlerIsReleasedOnceWhileAnotherThreadDestroysInstances) {
  constexpr int kDoors = 2000;
  std::atomic<int> releases = 0;
  const auto count = +[](gpointer data, GClosure*) { ++*static_cast<std::atomic<int>*>(data); };
  std::thread builder([&] {
    for (int i = 0; i < kDoors; ++i) {
      g_autoptr(GObject) each = new_object();
      g_signal_connect_data(each, "rung", G_CALLBACK(ring), &releases, count, G_CONNECT_DEFAULT);
    }
  });
  while (releases < kDoors)
    gsignal_disconnect_everywhere_by_data(&releases, nullptr);
  builder.join();
  EXPECT_EQ(releases, kDoors);
}

TEST_F(Everywhere, NullDataIsRefused) {
  const gulong id = g_signal_connect(door, "rung", G_CALLBACK(ring), nullptr);
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(nullptr, nullptr), -1);
  EXPECT_TRUE(logged("assertion 'data != NULL' failed"));
  EXPECT_TRUE(g_signal_handler_is_connected(door, id));
}

// These run with GSIGNAL_MODE=off.
class PassingThrough : public ApiTest {
 protected:
  int rings = 0;
  const gulong id = g_signal_connect(door, "rung", G_CALLBACK(add_rings), &rings);
};

TEST_F(PassingThrough, TheEngineIsNotAttached) { EXPECT_FALSE(gsignal_is_attached()); }

TEST_F(PassingThrough, WaitingDisconnectsAndSaysThatItCouldNotWait) {
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait(door, id, &error));
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NOT_ATTACHED));
  EXPECT_FALSE(g_signal_handler_is_connected(door, id));
  EXPECT_FALSE(gsignal_handler_disconnect_and_wait_timeout(door, id, 0, nullptr));
  EXPECT_TRUE(logged("gsignal_handler_disconnect_and_wait_timeout: libgsignal is not attached"));
}

TEST_F(PassingThrough, ListingFailsAndDoesNotLookEmpty) {
  EXPECT_EQ(gsignal_list_handlers(door, &error), nullptr);
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NOT_ATTACHED));
  EXPECT_EQ(gsignal_list_handlers(door, nullptr), nullptr);
  EXPECT_TRUE(logged("gsignal_list_handlers: libgsignal is not attached"));
}

TEST_F(PassingThrough, DisconnectingEverywhereFailsAndChangesNothing) {
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(&rings, &error), -1);
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NOT_ATTACHED));
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(&rings, nullptr), -1);
  EXPECT_TRUE(logged("gsignal_disconnect_everywhere_by_data: libgsignal is not attached"));
  EXPECT_TRUE(g_signal_handler_is_connected(door, id));
}

}  // namespace
