// When a handler's data is released: at a disconnect, and in the sweeps at an object's death.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Release : public SignalTest {
 protected:
  Release() { define(); }

  // Runs the callee when the object's weak references are notified.
  void on_weak_notify(Callee* data) {
    g_object_weak_ref(
        object, [](gpointer given, GObject*) { call_swapped(static_cast<Callee*>(given)); }, data);
  }
};

using Sweeping = Release;

TEST_F(Release, HappensInsideTheDisconnectAfterTheHandlerHasVanished) {
  gulong handler = 0;
  handler = connect(
      "a", {.on_release = [&] { EXPECT_FALSE(g_signal_handler_is_connected(object, handler)); }});
  g_signal_handler_disconnect(object, handler);
  EXPECT_EQ(trace(), "~a");
  drop(object);
  EXPECT_EQ(trace(), "");
}

TEST_F(Release, ADestroyNotifierMayCallAnySignalFunction) {
  const gulong other = connect("other", {.notes_release = true});
  g_signal_handler_disconnect(object, connect("a", {.on_release = [&] {
                                                connect("added");
                                                g_signal_handler_disconnect(object, other);
                                                define({.name = "new"});
                                                add_hook("hook");
                                                emit_nested();
                                                g_signal_emit_by_name(object, "go");
                                              }}));
  EXPECT_EQ(trace(), "~a ~other hook added");
}

TEST_F(Release, AHandlerIsNotReleasedUntilItsOutermostCallReturns) {
  gulong handler = 0;
  int depth = 0;
  handler = connect("a", {.notes_release = true}, [&] {
    if (depth++ == 0) {
      emit_nested();
    } else {
      g_signal_handler_disconnect(object, handler);
    }
    note("returning");
  });
  EXPECT_EQ(emit(), "a a returning returning ~a");
}

TEST_F(Release, HandlersDisconnectedInAnEmissionAreReleasedByItsEnd) {
  int released = 0;
  const HandlerOptions counted = {.on_release = [&] { ++released; }};
  std::vector<gulong> handlers = {connect("earlier", counted)};
  handlers.push_back(connect("a", counted, [&] {
    for (const gulong handler : handlers) {
      g_signal_handler_disconnect(object, handler);
    }
  }));
  handlers.push_back(connect("later", counted));
  emit();
  EXPECT_EQ(released, 3);
}

TEST_F(Release, AHandlerThatTheRunningEmissionCannotReachIsReleasedAtOnce) {
  GObject* other = make(type);
  const gulong elsewhere = connect("elsewhere", {.instance = other, .notes_release = true});
  const gulong notified = connect("notified", {.signal = "notify", .notes_release = true});
  connect("a", [&] {
    g_signal_handler_disconnect(other, elsewhere);
    g_signal_handler_disconnect(object, notified);
    note("returning");
  });
  connect("b");
  EXPECT_EQ(emit(), "a ~elsewhere ~notified returning b");
}

TEST_F(Sweeping, ReleasesInSearchOrderAndLeavesTheInstanceUsable) {
  connect("3", {.after = true, .notes_release = true});
  g_signal_handler_block(object, connect("2", {.notes_release = true}));
  connect("1", {.signal = "notify", .notes_release = true});
  g_signal_handlers_destroy(object);
  EXPECT_EQ(emit(), "~1 ~2 ~3");
  connect("new");
  EXPECT_EQ(emit(), "new");
}

TEST_F(Sweeping, HidesAllHandlersFromItsStartExceptFromIsConnected) {
  gulong first = 0;
  gulong second = 0;
  first = connect(
      "a", {.on_release = [&] {
        emit_nested();
        EXPECT_FALSE(g_signal_has_handler_pending(object, id, 0, TRUE));
        EXPECT_EQ(
            g_signal_handler_find(object, G_SIGNAL_MATCH_ID, id, 0, nullptr, nullptr, nullptr), 0U);
        EXPECT_FALSE(g_signal_handler_is_connected(object, first));
        EXPECT_TRUE(g_signal_handler_is_connected(object, second));
      }});
  second = connect("b", {.notes_release = true});
  g_signal_handlers_destroy(object);
  EXPECT_EQ(trace(), "~a ~b");
}

TEST_F(Sweeping, AHandlerConnectedByANotifierSurvivesThatSweep) {
  connect("a", {.on_release = [&] { connect("added"); }});
  connect("b");
  g_signal_handlers_destroy(object);
  EXPECT_EQ(emit(), "~a added");
}

TEST_F(Sweeping, HappensWhenDisposeChainsUpBeforeWeakNotifies) {
  note_death_of(object);
  on_weak_notify(callee("weak"));
  connect("a", {.notes_release = true});
  drop(object);
  EXPECT_EQ(trace(), "dispose ~a weak chained finalize");
}

TEST_F(Sweeping, HappensOnRunDispose) {
  connect("a", {.notes_release = true});
  g_object_run_dispose(object);
  EXPECT_EQ(emit(), "~a");
}

TEST_F(Sweeping, TheLastUnrefSweepsAgainBeforeFinalizeWithoutAReference) {
  note_death_of(object);
  const Action count = [&] { note(text("references:%u", object->ref_count)); };
  on_weak_notify(callee("weak", [&] { connect("late", {.on_release = count}); }));
  drop(object);
  EXPECT_EQ(trace(), text("dispose weak chained ~late references:%d finalize", !glib_at_least(80)));
}

TEST_F(Sweeping, ClosuresThatWatchTheObjectGoBeforeWeakNotifiesOrFromVersion80After) {
  GObject* source = make(type);
  const gulong tied = g_signal_connect_object(source, "go", G_CALLBACK(call), object, {});
  on_weak_notify(callee(
      "weak", [&] { note(g_signal_handler_is_connected(source, tied) ? "connected" : "gone"); }));
  drop(object);
  EXPECT_EQ(trace(), glib_at_least(80) ? "weak connected" : "weak gone");
  EXPECT_FALSE(g_signal_handler_is_connected(source, tied));
}

TEST_F(Sweeping, ALaterObjectAtTheSameAddressHasNoHandlers) {
  for (int i = 0; i < 50; ++i) {
    connect("a");
    drop(object);
    object = make(type);
    EXPECT_EQ(emit(), "");
  }
}

}  // namespace
}  // namespace gsig::test
