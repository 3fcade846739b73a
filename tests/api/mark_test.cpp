// The mark's handlers. Its findings need the command, and are in test_frameworks.py.
#include <gsignal/gtest.hpp>

#include "fixture.hpp"

extern "C" {
static void on_left_behind() {}
}

namespace {

class Mark : public ApiTest {
 protected:
  static gulong leave(gpointer instance, const char* signal = "rung") {
    return g_signal_connect(instance, signal, on_left_behind, nullptr);
  }

  [[nodiscard]] std::vector<gulong> ids() const {
    std::vector<gulong> all;
    const auto handlers = mark.handlers();
    for (const GsignalHandlerInfo& handler : handlers.value())
      all.push_back(handler.id);
    return all;
  }

  [[nodiscard]] testing::AssertionResult reports(const std::string& text) const {
    const std::string report = mark.handlers_report();
    return testing::AssertionResult(report.find(text) != std::string::npos) << report;
  }

  const gulong earlier = leave(door);
  const gsig::Mark mark;
};

TEST_F(Mark, ItListsWhatWasConnectedSinceOnAnyInstanceOldestFirst) {
  g_autoptr(GObject) other = new_object();
  const std::vector<gulong> left{leave(other, "opened"), leave(door), leave(other)};
  EXPECT_EQ(ids(), left);

  const GsignalHandlerInfo second = mark.handlers().value().at(1);
  EXPECT_EQ(second.instance, door);
  EXPECT_EQ(second.instance_type, door_type());
  EXPECT_EQ(second.callback, on_left_behind);
  EXPECT_EQ(second.order, 1U);
}

TEST_F(Mark, WhatHasGoneAndWhatASpyConnectedDoNotCount) {
  g_signal_handler_disconnect(door, leave(door));
  GObject* dead = new_object();
  leave(dead);
  g_object_unref(dead);
  const gsig::Spy<> spy(door, "rung");
  EXPECT_TRUE(gsig::no_handlers_since(mark));
  gsignal_assert_no_handlers_since(mark.get());
}

TEST_F(Mark, AFailureNamesTheTypeTheSignalAndAStaticCallback) {
  const gulong id = leave(door, "notify");
  EXPECT_FALSE(gsignal_mark_check_handlers(mark.get(), &error));
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_HANDLERS_LEFT));
  EXPECT_TRUE(reports("1 handler is still connected since the mark:\n  Door::notify calls "));
  EXPECT_TRUE(reports("on_left_behind"));
  EXPECT_TRUE(reports("(handler " + std::to_string(id) + " of 0x"));
  EXPECT_FALSE(gsig::no_handlers_since(mark));
}

struct Doorbell {
  void operator()() const {}
};

TEST_F(Mark, ItNamesOtherKindsOfHandler) {
  const auto typed = gsig::connect(door, "rung::loud", Doorbell());
  EXPECT_TRUE(reports("Door::rung::loud calls (anonymous namespace)::Doorbell (handler"));
  gsignal_connect_queued(door, "opened", on_left_behind, nullptr, nullptr, nullptr, {});
  EXPECT_TRUE(reports("on_left_behind"));
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), nullptr);
  g_closure_set_marshal(closure,
                        [](GClosure*, GValue*, guint, const GValue*, gpointer, gpointer) {});
  g_signal_connect_closure(door, "asked", closure, FALSE);
  EXPECT_TRUE(reports("Door::asked calls a closure of api_test"));
}

TEST_F(Mark, ALongReportSaysHowManyItLeavesOut) {
  for (int i = 0; i < 23; ++i)
    leave(door);
  EXPECT_TRUE(reports("23 handlers are still connected"));
  EXPECT_TRUE(reports("\n  and 3 more"));
}

TEST_F(Mark, AHandlerThatOutlivedItsInstanceIsListedUnderTheSignalsOwner) {
  add_signal(G_TYPE_PARAM, "marked", G_TYPE_NONE, {});
  GParamSpec* instance = g_param_spec_unichar("letter", nullptr, nullptr, 'a', G_PARAM_READABLE);
  g_signal_connect(instance, "marked", on_left_behind, this);
  EXPECT_TRUE(reports("GParamUnichar::marked"));
  g_param_spec_unref(instance);  // Unlike an object, it does not sweep its handlers.
  EXPECT_TRUE(reports("GParam::marked"));
  EXPECT_EQ(gsignal_disconnect_everywhere_by_data(this, nullptr), 1);
}

TEST_F(Mark, ItMayBeCheckedWhileAnotherThreadConnectsAndDropsInstances) {
  const gulong kept = leave(door);
  std::atomic<bool> done = false;
  std::thread churner([&] {
    for (int round = 0; round < 500; ++round) {
      g_autoptr(GObject) object = new_object();
      leave(object);
    }
    done = true;
  });
  do {
    EXPECT_EQ(ids().at(0), kept);
    std::this_thread::yield();
  } while (!done);
  churner.join();
  EXPECT_EQ(ids(), std::vector{kept});
}

class PassingThroughMark : public ApiTest {
 protected:
  const gsig::Mark mark;
};

TEST_F(PassingThroughMark, ItsHandlersCannotBeCheckedAndTheErrorSaysWhatToDo) {
  EXPECT_EQ(gsignal_mark_list_handlers(mark.get(), &error), nullptr);
  EXPECT_TRUE(failed_with(GSIGNAL_ERROR_NOT_ATTACHED));
  EXPECT_TRUE(!mark.handlers() && logged("gsignal run"));
  EXPECT_FALSE(gsig::no_handlers_since(mark));
}

TEST_F(PassingThroughMark, NothingObservesItSoThereAreNoFindings) {
  EXPECT_FALSE(gsignal_is_observed());
  EXPECT_TRUE(gsig::no_findings_since(mark));
}

}  // namespace
