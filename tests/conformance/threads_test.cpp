// What one thread sees of another's emissions. Each test fixes the order of events, so none
// depends on timing.
#include <thread>

#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Threads : public SignalTest {
 protected:
  // Runs an action on another thread and waits for it. Called from a callback, it would deadlock
  // if a lock were held around that callback.
  static void elsewhere(const Action& action) { std::thread(action).join(); }

  static Action note_thread() {
    return [creator = std::this_thread::get_id()] {
      note(std::this_thread::get_id() == creator ? "here" : "there");
    };
  }
};

TEST_F(Threads, EveryFunctionWorksFromAnotherThread) {
  gulong handler = 0;
  elsewhere([&] { define(); });
  elsewhere([&] { handler = connect("a", {.notes_release = true}); });
  elsewhere([&] { add_hook("hook"); });
  EXPECT_EQ(emit(), "hook a");
  elsewhere([&] { g_signal_handler_disconnect(object, handler); });
  EXPECT_EQ(emit(), "~a hook");
}

TEST_F(Threads, HandlerIdsStepByOneAcrossThreads) {
  define();
  const gulong first = connect("a");
  elsewhere([&] { EXPECT_EQ(connect("b"), first + 1); });
  EXPECT_EQ(connect("c"), first + 2);
}

TEST_F(Threads, AHandlerRunsOnTheEmittingThreadAndOnSeveralAtOnce) {
  define();
  connect("a",
          [noting = note_thread(), nesting = once([&] { elsewhere([&] { emit_nested(); }); })] {
            nesting();
            noting();
          });
  EXPECT_EQ(emit(), "a a there here");
}

TEST_F(Threads, NoLockIsHeldAroundAnyKindOfCallback) {
  static Action use_signals;
  use_signals = [&] {
    elsewhere([&] {
      g_signal_handler_disconnect(object, connect("brief"));
      g_signal_remove_emission_hook(id,
                                    g_signal_add_emission_hook(id, 0, call_hook, nullptr, nullptr));
      g_signal_lookup("go", type);
      note("free");
    });
  };
  const GType copied = g_boxed_type_register_static(
      "CopiedWithSignals",
      [](gpointer boxed) {
        use_signals();
        return boxed;
      },
      [](gpointer) { use_signals(); });
  define({.accumulator =
              [](GSignalInvocationHint*, GValue*, const GValue*, gpointer) {
                use_signals();
                return gboolean{TRUE};
              },
          .returns = G_TYPE_INT,
          .parameters = {copied}});
  const gulong hook = add_hook("hook", use_signals);
  const gulong handler = connect("a", {.on_release = use_signals}, use_signals);
  g_signal_emit(object, id, 0, &result, &result);
  g_signal_handler_disconnect(object, handler);
  g_signal_remove_emission_hook(id, hook);
  EXPECT_EQ(trace(), "free hook free a free free free ~a free ~hook");
}

TEST_F(Threads, AnotherThreadCanReadTheHint) {
  define();
  connect("a", {.after = true}, [&] { elsewhere(note_stage); });
  EXPECT_EQ(emit(), "a [last,new]");
  connect("b", [&] { elsewhere(note_stage); });
  EXPECT_EQ(emit(), "b [first,new] a [last,new]");
}

TEST_F(Threads, AnotherThreadCanStopAnEmission) {
  define();
  connect("a", [&] { elsewhere(stop); });
  EXPECT_EQ(emit(), "a");
  connect("b");
  EXPECT_EQ(emit(), "a");
}

TEST_F(Threads, ANoRecurseEmissionRestartsTheOneRunningOnAnotherThread) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE});
  connect("a", once([&] { elsewhere([&] { emit_nested(); }); }));
  connect("b", note_thread());
  EXPECT_EQ(emit(), "a a b here");
}

TEST_F(Threads, ANotificationRestartsTheOneRunningOnAnotherThread) {
  connect("a", {.signal = "notify"}, once([&] {
            elsewhere([&] { g_object_notify(object, "width"); });
            note("returned");
          }));
  g_object_notify(object, "width");
  EXPECT_EQ(trace(), "a returned a");
}

TEST_F(Threads, ABlockOrDisconnectFromAnotherThreadHoldsForTurnsThatHaveNotBegun) {
  define();
  gulong blocked = 0;
  gulong disconnected = 0;
  connect("a", [&] {
    elsewhere([&] { g_signal_handler_block(object, blocked); });
    elsewhere([&] { g_signal_handler_disconnect(object, disconnected); });
  });
  blocked = connect("blocked");
  disconnected = connect("disconnected");
  connect("b");
  EXPECT_EQ(emit(), "a b");
}

TEST_F(Threads, ADisconnectDoesNotWaitAndTheEmittingThreadReleasesTheHandler) {
  define();
  gulong handler = 0;
  handler = connect("a", {.on_release = note_thread()}, [&] {
    elsewhere([&] { g_signal_handler_disconnect(object, handler); });
    note("disconnected");
  });
  EXPECT_EQ(emit(), "a disconnected ~a here");
}

TEST_F(Threads, AnIdleHandlerIsReleasedOnTheDisconnectingThread) {
  define();
  const gulong handler = connect("a", {.on_release = note_thread()});
  emit();
  elsewhere([&] { g_signal_handler_disconnect(object, handler); });
  EXPECT_EQ(trace(), "~a there");
}

}  // namespace
}  // namespace gsig::test
