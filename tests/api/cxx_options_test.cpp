// The C++ header: waiting, single-shot, queued and grouped connections, and those with a receiver.
#include <gsignal/gsignal.hpp>

#include <functional>
#include <stdexcept>

#include "fixture.hpp"

namespace {

class CxxOptions : public ApiTest {
 protected:
  // One type for every handler, since each new one has its own thunks compiled.
  using Handler = std::function<void(int)>;

  ~CxxOptions() override {
    g_clear_object(&receiver);
    g_main_context_unref(context);
  }

  gsig::Connection connect(const gsig::Options& options, const Handler& handler = {}) {
    return gsig::connect(door, "rung", handler ? handler : note, options);
  }

  gsig::WaitingConnection connect_gate(const gsig::Options& options = {}) {
    return gsig::connect_waiting(door, "rung", Handler([this](int) { Gate::hold(door, 0, &gate); }),
                                 options);
  }

  // Runs `enter` on one thread and then `end` on this one, which must not return before the call.
  void expect_wait(const std::function<void()>& enter, const std::function<void()>& end) {
    const std::jthread inside(enter);
    wait_for(gate.entered);
    const std::jthread opener([this] {
      g_usleep(5000);
      gate.may_leave = true;
    });
    end();
    EXPECT_TRUE(gate.left);
  }

  void deliver() {
    while (g_main_context_iteration(context, FALSE)) {
    }
  }

  static bool has_handler(GObject* object, const char* signal) {
    return g_signal_has_handler_pending(object, g_signal_lookup(signal, door_type()), 0, TRUE);
  }

  using Rings = std::vector<int>;
  Rings rings;
  const Handler note = [this](int times) { rings.push_back(times); };
  Gate gate;
  GObject* receiver = new_object();
  GMainContext* context = g_main_context_new();
};

TEST_F(CxxOptions, AWaitingMemberKeepsItsObjectUntilAnotherThreadHasLeftIt) {
  struct Recorder {
    Recorder(GObject* door, Gate* to_hold)
        : gate(to_hold), rung(gsig::connect_waiting(door, "rung", &Recorder::on_rung, this)) {}
    void on_rung() {
      Gate::hold(nullptr, 0, gate);
      ++samples;
    }
    Gate* gate;
    int samples = 0;
    gsig::WaitingConnection rung;
  };
  auto recorder = std::make_unique<Recorder>(door, &gate);
  expect_wait([this] { ring(door); }, [&] { recorder.reset(); });
  EXPECT_FALSE(has_handler(door, "rung"));
}

TEST_F(CxxOptions, AssigningWaitsEvenIfCDisconnectedFirst) {
  auto connection = connect_gate();
  expect_wait([this] { ring(door); },
              [&] {
                g_signal_handler_disconnect(door, connection.id());
                connection = {};
              });
}

TEST_F(CxxOptions, ItWaitsForACallFromTheInstancesLastDispose) {
  g_object_unref(std::exchange(door, new_noisy_door()));
  auto connection = connect_gate();
  expect_wait([this] { g_object_unref(door); }, [&] { connection.disconnect(); });
  door = nullptr;
}

TEST_F(CxxOptions, ItWaitsForAQueuedCall) {
  auto connection = connect_gate({.context = context});
  ring(door);
  expect_wait([this] { deliver(); }, [&] { connection.disconnect(); });
}

TEST_F(CxxOptions, ItDoesNotWaitForItsOwnThreadOrForACallThatThrew) {
  gsig::WaitingConnection connection;
  connection = gsig::connect_waiting(door, "rung", Handler([&](int times) {
                                       if (times == 1)
                                         throw std::runtime_error("jammed");
                                       connection.disconnect();
                                     }));
  std::thread([this] { ring(door, 1); }).join();
  EXPECT_TRUE(logged("jammed"));
  ring(door, 2);
  EXPECT_FALSE(connection);
}

TEST_F(CxxOptions, NoCallRunsAfterAWaitingConnectionHasEnded) {
  const std::jthread emitter([this](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::yield())
      ring(door);
  });
  for (int round = 0; round < 200; ++round) {
    bool has_ended = false;  // Not atomic: ThreadSanitizer checks that waiting orders it.
    auto connection =
        gsig::connect_waiting(door, "rung", Handler([&](int) { EXPECT_FALSE(has_ended); }));
    std::this_thread::yield();
    connection.disconnect();
    has_ended = true;
  }
}

TEST_F(CxxOptions, ATypedSignalTakesThemAll) {
  const auto rung = gsig::TypedSignal<void(int)>::find(door_type(), "rung");
  const auto after = rung.connect(door, Handler([this](int) { rings.push_back(0); }),
                                  {.stage = gsig::Stage::after, .once = true});
  const auto waiting = rung.connect_waiting(door, note);
  ring(door, 1);
  const gsig::Blocker blocker(waiting);
  ring(door, 2);
  EXPECT_EQ(rings, (Rings{1, 0}));
}

TEST_F(CxxOptions, ASingleShotIsDisconnectedBeforeItRuns) {
  const auto connection = connect({.once = true}, [this](int times) {
    rings.push_back(times);
    ring(door, 2);
  });
  ring(door, 1);
  EXPECT_EQ(rings, Rings{1});
  EXPECT_FALSE(connection);
}

TEST_F(CxxOptions, ASingleShotRunsOnceWhenThreadsRaceForIt) {
  for (int round = 1; round <= 100; ++round) {
    connect({.once = true}).release();
    std::thread other([this] { ring(door); });
    ring(door);
    other.join();
    ASSERT_EQ(std::ssize(rings), round);
  }
}

TEST_F(CxxOptions, AQueuedCallRunsInItsContextUnlessTheConnectionEndsFirst) {
  auto connection = connect({.context = context});
  std::thread([this] { ring(door, 1); }).join();
  ring(door, 2);
  EXPECT_EQ(rings, Rings{});
  deliver();
  ring(door, 3);
  connection.disconnect();
  deliver();
  EXPECT_EQ(rings, (Rings{1, 2}));
}

TEST_F(CxxOptions, AQueuedOneMayKeepOnlyTheLatestCallOrTheFirst) {
  const auto once = connect({.once = true, .context = context});
  const auto latest = connect({.context = context, .latest = true});
  for (const int times : {1, 2, 3})
    ring(door, times);
  deliver();
  EXPECT_EQ(rings, (Rings{1, 3}));
}

TEST_F(CxxOptions, BlockingAQueuedOneAppliesAtTheEmission) {
  const auto connection = connect({.context = context});
  ring(door, 1);
  const gsig::Blocker blocker(connection);
  ring(door, 2);
  deliver();
  EXPECT_EQ(rings, Rings{1});
}

TEST_F(CxxOptions, WhatCannotWorkIsRefused) {
  const auto answer = [] { return 1; };
  EXPECT_TRUE(!gsig::connect(door, "asked", answer, {.context = context}) &&
              logged("returns 'gint'"));
  EXPECT_TRUE(!connect({.latest = true}) && logged("options.context"));
  g_autoptr(GParamSpec) no_object =
      g_param_spec_unichar("a", nullptr, nullptr, 0, G_PARAM_READABLE);
  EXPECT_TRUE(!connect({.receiver = no_object}) && logged("G_IS_OBJECT (options.receiver)"));
}

TEST_F(CxxOptions, TheReceiversDisposeEndsItAndDropsPendingCalls) {
  const auto direct = connect({.receiver = receiver});
  connect({.context = context, .receiver = receiver}).release();
  ring(door, 1);
  g_object_run_dispose(receiver);
  EXPECT_FALSE(has_handler(door, "rung"));
  deliver();
  EXPECT_EQ(rings, Rings{1});
}

TEST_F(CxxOptions, ACallHoldsTheReceiver) {
  GObject* watched = receiver;
  g_object_add_weak_pointer(watched, reinterpret_cast<gpointer*>(&watched));
  const auto connection = connect({.receiver = receiver}, [&](int) {
    g_clear_object(&receiver);
    EXPECT_NE(watched, nullptr);
  });
  ring(door);
  EXPECT_EQ(watched, nullptr);
  EXPECT_FALSE(connection);
}

TEST_F(CxxOptions, NothingStaysOnTheReceiverOnceTheConnectionHasEnded) {
  connect({.receiver = receiver}).disconnect();
  EXPECT_FALSE(has_handler(receiver, "notify"));
  connect({.receiver = receiver}).release();
  connect({.receiver = door}).release();
  g_clear_object(&door);
  EXPECT_FALSE(has_handler(receiver, "notify"));
}

TEST_F(CxxOptions, TheReceiverMayDieWhileAnotherThreadEmitsAndDropsTheInstance) {
  for (int round = 0; round < 200; ++round) {
    GObject* sender = new_object();
    GObject* dying = new_object();
    const auto capture = std::make_shared<int>();
    const Handler handler = [dying](int) { EXPECT_TRUE(G_IS_OBJECT(dying)); };
    gsig::connect(sender, "rung", Handler([handler, capture](int times) { handler(times); }),
                  {.receiver = dying})
        .release();
    std::thread emitter([sender] {
      ring(sender);
      g_object_unref(sender);
    });
    if (round % 2 == 0)
      std::this_thread::yield();
    g_object_unref(dying);
    emitter.join();
    ASSERT_EQ(capture.use_count(), 1);
  }
}

TEST_F(CxxOptions, ASharedOwnerIsHeldDuringACallAndEndsItOnceGone) {
  auto owner = std::make_shared<int>();
  const auto connection =
      connect({.owner = owner}, [&](int) { rings.push_back(int(owner.use_count())); });
  ring(door);
  owner.reset();
  ring(door);
  EXPECT_EQ(rings, Rings{2});
  EXPECT_FALSE(connection);
}

TEST_F(CxxOptions, AGroupIsBlockedAndEndedTogether) {
  gsig::ConnectionGroup group;
  group += connect({});
  group += gsig::connect_waiting(door, "rung", note);
  {
    const auto blocked = group.block();
    ring(door, 1);
  }
  ring(door, 2);
  gsig::ConnectionGroup moved = std::move(group);
  ring(door, 3);
  moved = {};
  EXPECT_EQ(rings, (Rings{2, 2, 3, 3}));
  EXPECT_FALSE(has_handler(door, "rung"));
}

TEST_F(CxxOptions, AGroupWaitsForItsWaitingMembers) {
  gsig::ConnectionGroup group;
  group += connect_gate();
  expect_wait([this] { ring(door); }, [&] { group.disconnect(); });
}

TEST_F(CxxOptions, AGroupLetsGoOfConnectionsThatHaveEnded) {
  gsig::ConnectionGroup group;
  group += connect({});
  for (int i = 0; i < 100; ++i) {
    g_autoptr(GObject) passing = new_object();
    group += gsig::connect(passing, "rung", note, gsig::Options());
  }
  EXPECT_LE(std::ranges::distance(group.block()), 4);
  ring(door);
  EXPECT_EQ(rings, Rings{1});
}

}  // namespace
