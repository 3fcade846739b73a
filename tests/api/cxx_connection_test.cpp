// The C++ header: the life of a connection, of a block and of what a callable captures.
#include <gsignal/gsignal.hpp>

#include <functional>
#include <optional>
#include <stdexcept>

#include "fixture.hpp"

namespace {

static_assert(!std::is_copy_constructible_v<gsig::Connection> &&
              std::is_nothrow_move_constructible_v<gsig::Connection> &&
              std::is_nothrow_move_assignable_v<gsig::Connection>);

class CxxConnection : public ApiTest {
 protected:
  // The capture cannot be copied, and counts its one destruction.
  gsig::Connection count_rings(const char* signal = "rung") {
    std::unique_ptr<int, void (*)(int*)> capture(&destructions, [](int* count) { ++*count; });
    return gsig::connect(door, signal,
                         [this, capture = std::move(capture)](int times) { rings += times; });
  }

  int rings = 0;
  int destructions = 0;
};

struct Bell {
  void add(int times) noexcept { rings += times; }
  [[nodiscard]] virtual int answer(int number) const { return number; }
  int rings = 0;
};

struct LoudBell final : Bell {
  [[nodiscard]] int answer(int number) const override { return 2 * number; }
};

int twice(int number) { return 2 * number; }

TEST_F(CxxConnection, MemberFunctionsAreCalledOnTheirReceiver) {
  LoudBell bell;
  const auto add = gsig::connect(door, "rung", &Bell::add, &bell);
  const auto answer = gsig::connect(door, "asked", &Bell::answer, &std::as_const(bell));
  ring(door, 3);
  EXPECT_EQ(bell.rings, 3);
  EXPECT_EQ(gsig::emit<int>(door, "asked", 4), 8);
}

TEST_F(CxxConnection, FunctionsAndMutableLambdasAreCallablesToo) {
  auto connection = gsig::connect(door, "asked", twice);
  EXPECT_EQ(gsig::emit<int>(door, "asked", 1), 2);
  connection = gsig::connect(door, "asked", std::function<int(int)>(twice));
  EXPECT_EQ(gsig::emit<int>(door, "asked", 2), 4);
  connection = gsig::connect(door, "asked", [sum = 0](int n) mutable noexcept { return sum += n; });
  gsig::emit<int>(door, "asked", 1);
  EXPECT_EQ(gsig::emit<int>(door, "asked", 2), 3);
}

TEST_F(CxxConnection, AnAfterHandlerRunsAfterALaterNormalOne) {
  const auto after = gsig::connect(
      door, "rung", [this] { rings *= 10; }, gsig::Stage::after);
  const auto normal = count_rings();
  ring(door);
  EXPECT_EQ(rings, 10);
}

TEST_F(CxxConnection, ItDisconnectsInItsDestructor) {
  gulong id = 0;
  {
    const auto connection = count_rings();
    id = connection.id();
    ring(door);
  }
  ring(door);
  EXPECT_EQ(rings, 1);
  EXPECT_EQ(destructions, 1);
  EXPECT_FALSE(g_signal_handler_is_connected(door, id));
}

TEST_F(CxxConnection, MovingCarriesItAndAssigningDisconnectsTheOldOne) {
  auto first = count_rings();
  auto second = count_rings();
  const gulong id = second.id();
  first = std::move(second);
  EXPECT_EQ(destructions, 1);
  const gsig::Connection third(std::move(first));
  EXPECT_EQ(third.id(), id);
  ring(door);
  EXPECT_EQ(rings, 1);
}

TEST_F(CxxConnection, AReleasedOneLastsAsLongAsTheInstance) {
  EXPECT_TRUE(g_signal_handler_is_connected(door, count_rings().release()));
  ring(door);
  EXPECT_EQ(destructions, 0);
  g_clear_object(&door);
  EXPECT_EQ(rings, 1);
  EXPECT_EQ(destructions, 1);
}

TEST_F(CxxConnection, TheInstanceMayDieFirst) {
  auto connection = count_rings();
  g_clear_object(&door);
  EXPECT_EQ(destructions, 1);
  EXPECT_FALSE(connection.connected());
  connection.disconnect();
  EXPECT_EQ(destructions, 1);
}

TEST_F(CxxConnection, OneMadeAfterTheInstanceWasDisposedWorksLikeAnyOther) {
  const auto swept = count_rings();
  g_object_run_dispose(door);
  auto connection = count_rings();
  EXPECT_TRUE(connection.connected());
  connection.disconnect();
  EXPECT_EQ(destructions, 2);
}

TEST_F(CxxConnection, AnInstanceMayHaveMoreOfThemThanGLibAllowsWeakReferences) {
  std::vector<gsig::Connection> connections(66'000);
  for (auto& connection : connections)
    connection = count_rings();
  EXPECT_TRUE(connections.back().connected());
  g_clear_object(&door);
  EXPECT_EQ(destructions, 66'000);
}

TEST_F(CxxConnection, CMayDisconnectItFirst) {
  auto connection = count_rings();
  g_signal_handler_disconnect(door, connection.id());
  EXPECT_FALSE(connection.connected());
  connection.disconnect();
  EXPECT_EQ(destructions, 1);
}

TEST_F(CxxConnection, AFailedConnectDestroysTheCapturesOnce) {
  EXPECT_TRUE(!count_rings("opened") && logged("is 'void ()'"));
  EXPECT_TRUE(!count_rings("rang") && logged("has no signal 'rang'"));
  EXPECT_EQ(destructions, 2);
}

TEST_F(CxxConnection, AHandlerThatDisconnectsItselfKeepsItsCapturesUntilItReturns) {
  gsig::Connection connection;
  auto capture = std::make_shared<int>();
  const std::weak_ptr<int> watch = capture;
  connection = gsig::connect(door, "rung", [&, capture = std::move(capture)] {
    connection.disconnect();
    rings += watch.expired() ? 100 : 1;
  });
  ring(door);
  ring(door);
  EXPECT_EQ(rings, 1);
  EXPECT_TRUE(watch.expired());
}

TEST_F(CxxConnection, ACaptureMayOwnAnotherConnectionOfTheSameInstance) {
  auto owned = std::make_shared<gsig::Connection>();
  gsig::connect(door, "rung", [owned] {}).release();
  *std::exchange(owned, nullptr) = count_rings();
  g_object_run_dispose(door);
  EXPECT_EQ(destructions, 1);
}

TEST_F(CxxConnection, DisconnectingAndBlockingHoldDuringTheInstancesLastDispose) {
  g_object_unref(std::exchange(door, new_noisy_door()));
  auto dropped = count_rings();
  const auto blocked = count_rings();
  const auto kept = count_rings();
  std::optional<gsig::Blocker> blocker;
  const auto on_dispose = gsig::connect(door, "opened", [&] {
    dropped.disconnect();
    blocker.emplace(blocked);
  });
  g_clear_object(&door);
  EXPECT_EQ(rings, 1);
  EXPECT_EQ(destructions, 3);
}

TEST_F(CxxConnection, ItMayGoWhileAnotherThreadDropsTheInstance) {
  for (int round = 1; round <= 500; ++round) {
    GObject* object = new_object();
    const auto capture = std::make_shared<int>();
    auto connection = gsig::connect(object, "rung", [capture] {});
    std::atomic<bool> started = false;
    std::thread dropper([&] {
      started = true;
      g_object_unref(object);
    });
    while (!started)
      std::this_thread::yield();
    connection.disconnect();
    dropper.join();
    ASSERT_EQ(capture.use_count(), 1);
  }
}

TEST_F(CxxConnection, BlockersNestAndAreSeenByC) {
  const auto connection = count_rings();
  {
    const gsig::Blocker outer(connection);
    { const gsig::Blocker inner(door, connection.id()); }
    ring(door, 10);
    EXPECT_EQ(
        g_signal_handler_find(door, G_SIGNAL_MATCH_UNBLOCKED, 0, 0, nullptr, nullptr, nullptr), 0U);
  }
  ring(door);
  EXPECT_EQ(rings, 1);
}

TEST_F(CxxConnection, ABlockerBlocksAHandlerFromC) {
  const gulong id = g_signal_connect(door, "rung", G_CALLBACK(add_rings), &rings);
  {
    const gsig::Blocker blocker(door, id);
    ring(door, 10);
  }
  ring(door);
  EXPECT_EQ(rings, 1);
}

TEST_F(CxxConnection, ABlockerMayOutliveItsHandlerAndItsInstance) {
  auto first = count_rings();
  const auto second = count_rings();
  const gsig::Blocker of_instance(second);
  {
    const gsig::Blocker of_handler(first);
    first.disconnect();
    const gsig::Blocker of_nothing(first);
  }
  g_clear_object(&door);
  EXPECT_EQ(destructions, 2);
}

TEST_F(CxxConnection, AnExceptionIsLoggedAndTheEmissionGoesOn) {
  const auto thrower = gsig::connect(door, "rung", [] { throw std::runtime_error("jammed"); });
  const auto next = count_rings();
  ring(door);
  EXPECT_TRUE(logged("a C++ handler of signal 'rung' threw an exception: jammed"));
  EXPECT_EQ(rings, 1);
}

TEST_F(CxxConnection, AHandlerThatThrowsGivesZero) {
  const auto first = gsig::connect(door, "asked", twice);
  const auto thrower = gsig::connect(door, "asked", [](int number) -> int { throw number; });
  EXPECT_EQ(gsig::emit<int>(door, "asked", 1), 0);
  EXPECT_TRUE(logged("not a std::exception"));
}

TEST_F(CxxConnection, AnExceptionFromACapturesDestructorStaysOutOfCToo) {
  struct Thrower {
    // NOLINTNEXTLINE(bugprone-exception-escape): that is the test.
    ~Thrower() noexcept(false) {
      if (*armed)
        throw std::runtime_error("stuck");
    }
    void operator()() const {}
    bool* armed;
  };
  bool armed = false;
  auto connection = gsig::connect(door, "rung", Thrower{&armed});
  armed = true;
  connection.disconnect();
  EXPECT_TRUE(logged("stuck"));
}

}  // namespace
