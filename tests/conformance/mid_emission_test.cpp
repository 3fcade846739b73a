// Handlers that are connected, blocked and disconnected while an emission runs.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

using MidEmission = SignalTest;

TEST_F(MidEmission, AHandlerConnectedAfterTheStartWaitsForTheNextEmission) {
  define({.flags = G_SIGNAL_RUN_FIRST | G_SIGNAL_MUST_COLLECT,
          .class_closure = closure("class", once([&] {
                                     connect("normal");
                                     connect("after", {.after = true});
                                   }))});
  connect("a", once([&] { connect("added"); }));
  EXPECT_EQ(emit(), "class a");
  EXPECT_EQ(emit(), "class a normal added after");
}

TEST_F(MidEmission, ANestedEmissionSeesAHandlerThatTheOuterOneDoesNot) {
  define();
  connect("a", once([&] {
            connect("added");
            emit_nested();
          }));
  connect("b");
  EXPECT_EQ(emit(), "a a b added b");
}

TEST_F(MidEmission, AHandlerBlockedOrDisconnectedBeforeItsTurnIsSkipped) {
  define();
  gulong blocked = 0;
  gulong disconnected = 0;
  connect("a", [&] {
    g_signal_handler_block(object, blocked);
    g_signal_handler_disconnect(object, disconnected);
  });
  blocked = connect("blocked");
  disconnected = connect("disconnected", {.after = true});
  connect("b", {.after = true});
  EXPECT_EQ(emit(), "a b");
}

TEST_F(MidEmission, AnUnblockedHandlerRunsIfItsTurnIsStillToCome) {
  define();
  const gulong earlier = connect("earlier");
  gulong later = 0;
  connect("a", [&] {
    g_signal_handler_unblock(object, earlier);
    g_signal_handler_unblock(object, later);
  });
  connect("b");
  later = connect("later");
  g_signal_handler_block(object, earlier);
  g_signal_handler_block(object, later);
  EXPECT_EQ(emit(), "a b later");
}

TEST_F(MidEmission, ChangesHoldAfterManyNewHandlersHaveBeenConnected) {
  define();
  gulong blocked = 0;
  gulong disconnected = 0;
  connect("a", [&] {
    for (int i = 0; i < 300; ++i) {
      connect("added");
    }
    g_signal_handler_block(object, blocked);
    g_signal_handler_disconnect(object, disconnected);
  });
  blocked = connect("blocked");
  disconnected = connect("disconnected");
  connect("b");
  EXPECT_EQ(emit(), "a b");
}

TEST_F(MidEmission, ItKeepsItsPlaceWhenManyHandlersAroundItLeave) {
  define();
  std::vector<gulong> leaving;
  const auto add_leaving = [&] {
    for (int i = 0; i < 100; ++i) {
      leaving.push_back(connect("leaving"));
      g_signal_handler_block(object, leaving.back());
    }
  };
  add_leaving();
  leaving.push_back(connect("a", [&] {
    for (const gulong handler : leaving) {
      g_signal_handler_disconnect(object, handler);
    }
    connect("added");
  }));
  add_leaving();
  connect("b");
  EXPECT_EQ(emit(), "a b");
  EXPECT_EQ(emit(), "b added");
}

TEST_F(MidEmission, AmongManyHandlersItStepsOverTheNextOfEitherDetailWhenThatLeaves) {
  define({.flags = kDetailed});
  std::vector<gulong> leaving;
  connect("a", [&] {
    for (const gulong handler : leaving) {
      g_signal_handler_disconnect(object, handler);
    }
    connect("added");
  });
  for (int i = 0; i < 50; ++i) {
    connect("blue", {.signal = "go::blue"});
  }
  leaving = {connect("leaving", {.signal = "go::red"}), connect("leaving")};
  connect("red", {.signal = "go::red"});
  connect("b");
  EXPECT_EQ(emit(red), "a red b");
}

TEST_F(MidEmission, ARunningHandlerVanishesFromAllQueriesWhenDisconnected) {
  define();
  gulong handler = 0;
  handler = connect("a", [&] {
    g_signal_handler_disconnect(object, handler);
    EXPECT_FALSE(g_signal_handler_is_connected(object, handler));
    EXPECT_FALSE(g_signal_has_handler_pending(object, id, 0, FALSE));
    EXPECT_EQ(g_signal_handler_find(object, G_SIGNAL_MATCH_ID, id, 0, nullptr, nullptr, nullptr),
              0U);
    emit_nested();
    g_signal_handler_disconnect(object, handler);
  });
  EXPECT_EQ(emit(), "a");
  EXPECT_EQ(logged(), misuse("instance '%p' has no handler with id '%lu'", object, handler));
}

TEST_F(MidEmission, FromVersion88IdZeroIsNotConnectedWhileADisconnectedHandlerRuns) {
  define();
  gulong handler = 0;
  handler = connect("a", [&] {
    g_signal_handler_disconnect(object, handler);
    EXPECT_FALSE(glib_at_least(88) && g_signal_handler_is_connected(object, 0));
  });
  EXPECT_EQ(emit(), "a");
}

TEST_F(MidEmission, AHandlerWhoseClosureIsInvalidatedBeforeItsTurnIsSkipped) {
  define();
  GClosure* later = keep(closure("later"));
  connect("a", [&] { g_closure_invalidate(later); });
  g_signal_connect_closure(object, "go", later, FALSE);
  connect("b");
  EXPECT_EQ(emit(), "a b");
}

TEST_F(MidEmission, DisposingSkipsTheRemainingHandlersButNotTheClassClosure) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP, .class_closure = closure("class")});
  connect("a", [&] { g_object_run_dispose(object); });
  connect("b");
  connect("after", {.after = true});
  EXPECT_EQ(emit(), "a class class");
}

}  // namespace
}  // namespace gsig::test
