// The queued connection. These tests run on the engine and again while passing through.
#include <algorithm>
#include <numeric>

#include "fixture.hpp"

namespace {

using Numbers = std::vector<int>;

void append(GObject* /*door*/, int number, Numbers* numbers) { numbers->push_back(number); }

class Queued : public ApiTest {
 protected:
  ~Queued() override { g_main_context_unref(context); }

  template <typename Handler>
  gulong queue(gpointer instance, const char* signal, Handler* handler, gpointer data,
               GsignalQueueFlags flags = GSIGNAL_QUEUE_DEFAULT, GClosureNotify release = nullptr) {
    return gsignal_connect_queued(instance, signal, G_CALLBACK(handler), data, release, context,
                                  flags);
  }

  void drain() const {
    while (g_main_context_iteration(context, FALSE)) {
    }
  }

  GMainContext* context = g_main_context_new();
  Numbers heard;
};

TEST_F(Queued, NothingRunsUntilItsOwnContextIsIterated) {
  queue(door, "rung", append, &heard);
  ring(door, 1);
  ring(door, 2);
  g_main_context_iteration(nullptr, FALSE);
  EXPECT_EQ(heard, Numbers{});
  drain();
  EXPECT_EQ(heard, (Numbers{1, 2}));
}

TEST_F(Queued, NoContextMeansTheGlobalDefault) {
  gsignal_connect_queued(door, "rung", G_CALLBACK(append), &heard, nullptr, nullptr,
                         GSIGNAL_QUEUE_DEFAULT);
  ring(door, 1);
  g_main_context_iteration(nullptr, FALSE);
  EXPECT_EQ(heard, Numbers{1});
}

TEST_F(Queued, EmissionOrderHoldsAcrossSignalsAndInstances) {
  g_autoptr(GObject) other = new_object();
  queue(
      other, "opened", +[](GObject*, Numbers* numbers) { numbers->push_back(0); }, &heard);
  queue(door, "rung", append, &heard);
  ring(door, 1);
  g_signal_emit_by_name(other, "opened");
  ring(door, 2);
  drain();
  EXPECT_EQ(heard, (Numbers{1, 0, 2}));
}

TEST_F(Queued, LatestKeepsOnlyTheLastPendingEmissionInItsOwnPlace) {
  queue(door, "rung::latest", append, &heard, GSIGNAL_QUEUE_LATEST);
  queue(door, "rung::every", append, &heard);
  g_signal_emit_by_name(door, "rung::latest", 1);
  g_signal_emit_by_name(door, "rung::every", 2);
  g_signal_emit_by_name(door, "rung::latest", 3);
  g_signal_emit_by_name(door, "rung::every", 4);
  EXPECT_EQ(door->ref_count, 1U + 3);
  drain();
  g_signal_emit_by_name(door, "rung::latest", 5);
  drain();
  EXPECT_EQ(heard, (Numbers{2, 3, 4, 5}));
}

TEST_F(Queued, AfterAndSwappedMeanWhatTheyDoInGLib) {
  const auto negate = +[](Numbers* numbers, int number, GObject* door) {
    numbers->push_back(G_OBJECT_TYPE(door) == door_type() ? -number : 0);
  };
  queue(door, "rung", append, &heard, GSIGNAL_QUEUE_AFTER);
  queue(door, "rung", negate, &heard, GSIGNAL_QUEUE_SWAPPED);
  ring(door, 1);
  drain();
  EXPECT_EQ(heard, (Numbers{-1, 1}));
}

TEST_F(Queued, BlockingAppliesAtTheEmission) {
  const gulong id = queue(door, "rung", append, &heard);
  ring(door, 1);
  g_signal_handler_block(door, id);
  ring(door, 2);
  drain();
  EXPECT_EQ(heard, Numbers{1});
}

TEST_F(Queued, ArgumentsOutliveTheEmitterEvenWithStaticScope) {
  const GType type = new_type();
  add_signal(type, "sent", G_TYPE_NONE,
             {G_TYPE_STRING | G_SIGNAL_TYPE_STATIC_SCOPE, G_TYPE_STRV | G_SIGNAL_TYPE_STATIC_SCOPE,
              G_TYPE_OBJECT, G_TYPE_VARIANT, G_TYPE_DOUBLE});
  g_autoptr(GObject) sender = new_object(type);
  const auto describe = +[](GObject*, const char* text, char** words, GObject* object,
                            GVariant* variant, double number, Strings* out) {
    *out = {text, words[0], G_OBJECT_TYPE_NAME(object), g_variant_get_string(variant, nullptr),
            std::to_string(number)};
  };
  Strings received;
  queue(sender, "sent", describe, &received);

  char text[] = "text";
  char word[] = "word";
  char* words[] = {word, nullptr};
  GObject* object = new_object();
  g_object_add_weak_pointer(object, reinterpret_cast<gpointer*>(&object));
  g_signal_emit_by_name(sender, "sent", text, words, object, g_variant_new_string("variant"), 0.5);
  text[0] = word[0] = '!';
  g_object_unref(object);

  drain();
  EXPECT_EQ(received, (Strings{"text", "word", "Door", "variant", "0.500000"}));
  EXPECT_EQ(object, nullptr);
}

TEST_F(Queued, APendingCallKeepsTheInstanceEvenIfItCameAsABarePointer) {
  queue(door, "rung", append, &heard);
  GValue values[2] = {};
  g_value_set_pointer(g_value_init(&values[0], G_TYPE_POINTER), door);
  g_value_set_int(g_value_init(&values[1], G_TYPE_INT), 1);
  g_signal_emitv(values, g_signal_lookup("rung", door_type()), 0, nullptr);
  g_object_add_weak_pointer(door, reinterpret_cast<gpointer*>(&door));
  g_object_unref(door);
  EXPECT_NE(door, nullptr);
  drain();
  EXPECT_EQ(heard, Numbers{1});
  EXPECT_EQ(door, nullptr);
}

TEST_F(Queued, TheSignalsOwnMarshallerMakesTheCall) {
  const GType type = new_type();
  add_signal(type, "rung", G_TYPE_NONE, {G_TYPE_INT},
             [](GClosure* closure, GValue*, guint, const GValue* values, gpointer, gpointer) {
               append(nullptr, 100 + g_value_get_int(&values[1]),
                      static_cast<Numbers*>(closure->data));
             });
  g_autoptr(GObject) object = new_object(type);
  queue(object, "rung", append, &heard);
  ring(object, 1);
  drain();
  EXPECT_EQ(heard, Numbers{101});
}

TEST_F(Queued, EveryWayOfDisconnectingDropsPendingCallsAndReleasesAtOnce) {
  const std::vector<void (*)(GObject*, gulong, int*)> ways{
      [](GObject* door, gulong id, int*) { g_signal_handler_disconnect(door, id); },
      [](GObject* door, gulong, int* data) { g_signal_handlers_disconnect_by_data(door, data); },
      [](GObject* door, gulong, int*) { g_object_run_dispose(door); },
  };
  for (const auto disconnect : ways) {
    int count = 0;
    const gulong id = queue(door, "rung", add_rings, &count, GSIGNAL_QUEUE_DEFAULT, count_release);
    ring(door, 10);
    ring(door, 10);
    disconnect(door, id, &count);
    EXPECT_EQ(door->ref_count, 1U);
    EXPECT_EQ(count, 1);
    drain();
    EXPECT_EQ(count, 1);
  }
}

TEST_F(Queued, AHandlerThatDisconnectsItselfKeepsItsDataUntilItReturns) {
  const auto once = +[](GObject* door, int /*times*/, int* releases) {
    EXPECT_EQ(g_signal_handlers_disconnect_by_data(door, releases), 1U);
    EXPECT_EQ(*releases, 0);
  };
  int releases = 0;
  queue(door, "rung", once, &releases, GSIGNAL_QUEUE_DEFAULT, count_release);
  ring(door);
  ring(door);
  drain();
  EXPECT_EQ(releases, 1);
}

TEST_F(Queued, NoCallFollowsADisconnectThoughAnEmissionElsewhereStillHoldsTheHandler) {
  // The emitter is kept inside the queued handler while that copies its argument.
  static const GType slow_type = g_boxed_type_register_static(
      "SlowToCopy",
      [](gpointer gate) {
        Gate::hold(nullptr, 0, static_cast<Gate*>(gate));
        return gate;
      },
      [](gpointer) {});
  const GType type = new_type();
  add_signal(type, "sent", G_TYPE_NONE, {G_TYPE_INT, slow_type | G_SIGNAL_TYPE_STATIC_SCOPE});
  g_autoptr(GObject) sender = new_object(type);
  const gulong id = queue(
      sender, "sent", +[](GObject*, int number, Gate*, Numbers* out) { out->push_back(number); },
      &heard);

  Gate gate;
  g_signal_emit_by_name(sender, "sent", 1, nullptr);
  std::thread emitter([&] { g_signal_emit_by_name(sender, "sent", 2, &gate); });
  wait_for(gate.entered);
  g_signal_handler_disconnect(sender, id);
  drain();
  gate.may_leave = true;
  emitter.join();
  drain();
  EXPECT_EQ(heard, Numbers{});
  EXPECT_EQ(sender->ref_count, 1U);
}

TEST_F(Queued, ANestedLoopInAHandlerDeliversTheLaterCalls) {
  const auto nest = +[](GObject*, GMainContext* own) { g_main_context_iteration(own, TRUE); };
  queue(door, "opened", nest, context);
  queue(door, "rung", append, &heard);
  g_signal_emit_by_name(door, "opened");
  ring(door, 1);
  drain();
  EXPECT_EQ(heard, Numbers{1});
}

TEST_F(Queued, AHandlerThatEmitsAgainDoesNotHoldTheLoop) {
  const auto again = +[](GObject* door, int number, Numbers* numbers) {
    numbers->push_back(number);
    ring(door, number + 1);
  };
  const gulong id = queue(door, "rung", again, &heard);
  ring(door, 1);
  g_main_context_iteration(context, FALSE);
  g_main_context_iteration(context, FALSE);
  EXPECT_EQ(heard, (Numbers{1, 2}));
  g_signal_handler_disconnect(door, id);
}

TEST_F(Queued, TheContextIsKeptUntilItsLastHandlerGoes) {
  GMainContext* own = g_main_context_new();
  bool freed = false;
  g_autoptr(GSource) witness = g_idle_source_new();
  g_source_set_callback(witness, nullptr, &freed,
                        [](gpointer flag) { *static_cast<bool*>(flag) = true; });
  g_source_attach(witness, own);
  const gulong id = gsignal_connect_queued(door, "rung", G_CALLBACK(append), &heard, nullptr, own,
                                           GSIGNAL_QUEUE_DEFAULT);
  g_main_context_unref(own);
  ring(door);
  EXPECT_FALSE(freed);
  g_signal_handler_disconnect(door, id);
  EXPECT_TRUE(freed);
}

TEST_F(Queued, ASleepingContextHearsEachThreadsEmissionsInOrderOnItsOwnThread) {
  constexpr int kThreads = 4;
  constexpr int kEach = 2000;
  static thread_local bool is_context_thread = false;
  is_context_thread = true;
  const auto check = +[](GObject* /*door*/, int number, Numbers* numbers) {
    numbers->push_back(is_context_thread ? number : -1);
  };
  queue(door, "rung", check, &heard);

  std::vector<std::jthread> emitters(kThreads);
  for (int thread = 0; thread < kThreads; ++thread)
    emitters[thread] = std::jthread([this, thread] {
      for (int i = 0; i < kEach; ++i)
        ring(door, thread * kEach + i);
    });
  while (std::ssize(heard) < kThreads * kEach)
    g_main_context_iteration(context, TRUE);

  std::stable_sort(heard.begin(), heard.end(), [](int a, int b) { return a / kEach < b / kEach; });
  Numbers expected(heard.size());
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_TRUE(heard == expected);
}

TEST_F(Queued, HandlersComeAndGoInTheContextWhileOtherThreadsEmit) {
  constexpr int kRounds = 200;
  struct Round {
    int calls = 0;
    bool disconnected = false;
    std::atomic<int> releases = 0;
  };
  const auto on_rung = +[](GObject*, int, Round* round) {
    EXPECT_FALSE(round->disconnected);
    ++round->calls;
  };
  const auto release = +[](gpointer round, GClosure*) { ++static_cast<Round*>(round)->releases; };
  std::vector<Round> rounds(kRounds);
  {
    std::vector<std::jthread> emitters(2);
    for (auto& emitter : emitters)
      emitter = std::jthread([this](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::yield())
          ring(door);
      });
    for (int i = 0; i < kRounds; ++i) {
      const auto flags = i % 2 == 0 ? GSIGNAL_QUEUE_DEFAULT : GSIGNAL_QUEUE_LATEST;
      const gulong id = queue(door, "rung", on_rung, &rounds[i], flags, release);
      while (rounds[i].calls == 0)
        g_main_context_iteration(context, TRUE);
      g_signal_handler_disconnect(door, id);
      rounds[i].disconnected = true;
    }
  }
  drain();
  for (const Round& round : rounds)
    EXPECT_EQ(round.releases, 1);
  EXPECT_EQ(door->ref_count, 1U);
}

TEST_F(Queued, WhatCannotBeQueuedIsRefusedAndItsDataLeftAlone) {
  int releases = 0;
  const auto refuse = [&](const char* signal, int flags = 0) {
    return queue(door, signal, add_rings, &releases, GsignalQueueFlags(flags), count_release) == 0;
  };
  EXPECT_TRUE(refuse("asked") && logged("signal 'Door::asked' returns 'gint'"));
  EXPECT_TRUE(refuse("rang") && logged("type 'Door' has no signal 'rang'"));
  EXPECT_TRUE(refuse(nullptr) && logged("assertion 'detailed_signal != NULL' failed"));
  EXPECT_TRUE(refuse("rung", 1 << 5) && logged("assertion '(flags & ~known_flags) == 0' failed"));
  EXPECT_EQ(releases, 0);
}

}  // namespace
