// Eight threads race for the same handlers, objects, closures, emissions and names.
#include <barrier>
#include <set>

#include "concurrency.hpp"

namespace stress {
namespace {

// Places where threads leave an object for whoever comes next.
class Shelf {
 public:
  ~Shelf() {
    for (std::atomic<GObject*>& place : places_)
      Object{place.load()}.reset();
  }

  // Returns what lay there, if anything.
  Object swap(Object object) {
    // Acquire and release: the object passes to another thread.
    return Object{places_[pick(kPlaces)].exchange(object.release(), std::memory_order_acq_rel)};
  }

 private:
  static constexpr int kPlaces = 4;
  std::atomic<GObject*> places_[kPlaces] = {};
};

class EightThreads : public Fixture {
 protected:
  static void repeat(int usual, const std::function<void(int thread)>& step) {
    run_threads([&](int thread) {
      for (int left = rounds(usual); left > 0 && !HasFailure(); --left)
        step(thread);
    });
  }

  // Every thread takes every round, and all have ended one before any begins the next.
  void repeat_in_step(int usual, const std::function<void(int thread, int round)>& step) {
    run_threads([&](int thread) {
      for (int round = 0; round < rounds(usual); ++round) {
        step(thread, round);
        meet();
      }
    });
  }

  void meet() { barrier_.arrive_and_wait(); }

  static gulong connect_guest(GObject* instance, Guest& guest) {
    return g_signal_connect_data(instance, "tick", callback(Guest::on_call), &guest,
                                 Guest::on_closure_release, {});
  }

  static void connect_listener(GObject* instance, GObject* listener) {
    g_signal_connect_object(instance, "tick",
                            callback([](GObject*, GObject* self) { Guest::of(self).call(); }),
                            listener, {});
  }

  [[nodiscard]] bool has_handlers(const Object& instance) const {
    return g_signal_has_handler_pending(instance.get(), tick, 0, TRUE);
  }

  GuestBook<> book;

 private:
  std::barrier<> barrier_{kThreads};
};

TEST_F(EightThreads, EveryEmissionOnOneInstanceReachesEveryHandler) {
  Guest* guests[] = {&book.add(0), &book.add(0), &book.add(0)};
  for (Guest* guest : guests)
    connect_guest(object.get(), *guest);
  repeat(20'000, [&](int) { emit(); });
  for (const Guest* guest : guests)
    EXPECT_EQ(guest->calls(), kThreads * rounds(20'000));
}

// The waves fill and empty pages of records, and grow and shrink the table. The search of all
// instances keeps meeting records that have just been given up.
TEST_F(EightThreads, NoHandlerIsLostWhileTheMemoryOfOtherObjectsGoesBack) {
  repeat(5, [&](int thread) {
    std::vector<Object> wave(1 + pick(thread % 2 == 0 ? 4000 : 100));
    int calls = 0;
    for (Object& each : wave) {
      each = new_object(type);
      g_signal_connect(each.get(), "tick", callback(count_call), &calls);
    }
    for (int left = thread % 2 == 0 ? 1 : 5; left > 0; --left)
      EXPECT_EQ(gsignal_disconnect_everywhere_by_data(&wave, nullptr), 0);
    for (Object& each : wave) {
      g_signal_emit(each.get(), tick, 0);
      each.reset();
    }
    EXPECT_EQ(calls, std::ssize(wave));
  });
}

TEST_F(EightThreads, BlocksOfOneHandlerAddUp) {
  static thread_local int calls;
  const gulong id = connect(object.get(), "tick", [] { ++calls; });
  repeat(20'000, [&](int) {
    g_signal_handler_block(object.get(), id);
    emit();
    g_signal_handler_unblock(object.get(), id);
    EXPECT_EQ(calls, 0);
  });
  emit();
  EXPECT_EQ(std::exchange(calls, 0), 1);
}

TEST_F(EightThreads, HandlersThatManyThreadsRemoveAreReleasedOnce) {
  repeat(20'000, [&](int thread) {
    if (const unsigned choice = pick(8); choice < 3)
      connect_guest(object.get(), book.add(thread));
    else if (choice < 6)
      emit();
    else if (choice < 7)
      g_signal_handlers_destroy(object.get());
    else
      g_signal_handlers_disconnect_matched(object.get(), G_SIGNAL_MATCH_FUNC, 0, 0, nullptr,
                                           reinterpret_cast<gpointer>(Guest::on_call), nullptr);
  });
}

TEST_F(EightThreads, DisconnectingNeverWaitsAndTheLastCallerReleases) {
  Guest& guest = book.add(0);
  const auto wait_inside = [&] {
    meet();
    meet();
    guest.call();
  };
  const gulong id = connect(object.get(), "tick", wait_inside, [&] { guest.release(); });
  run_threads([&](int thread) {
    if (thread != 0)
      return emit();
    meet();
    g_signal_handler_disconnect(object.get(), id);
    EXPECT_EQ(guest.releases(), 0);
    meet();
  });
  EXPECT_EQ(guest.calls(), kThreads - 1);
  EXPECT_EQ(guest.releases(), 1);
}

TEST_F(EightThreads, AListenerThatDiesOnAnotherThreadIsCalledAliveOrSkipped) {
  {
    Shelf listeners;
    repeat(10'000, [&](int thread) {
      if (thread % 2 == 0)
        return emit();
      Object listener = book.add(thread).new_listener();
      connect_listener(object.get(), listener.get());
      listeners.swap(std::move(listener));
    });
  }
  EXPECT_FALSE(has_handlers(object));
}

TEST_F(EightThreads, ASourceAndItsListenerMayDieAtOnce) {
  Object pairs[kThreads];
  repeat_in_step(1'500, [&](int thread, int) {
    if (thread % 2 == 0) {
      pairs[thread] = new_object(type);
      pairs[thread + 1] = book.add(thread).new_listener();
      for (int i = 0; i < 20; ++i)
        connect_listener(pairs[thread].get(), pairs[thread + 1].get());
      connect_guest(pairs[thread].get(), book.add(thread));
    }
    meet();
    pairs[thread].reset();
  });
}

TEST_F(EightThreads, OneListenerHearsTheSourcesOfEveryThread) {
  Guest& guest = book.add(0);
  const Object listener = guest.new_listener();
  repeat(5'000, [&](int) {
    const Object source = new_object(type);
    connect_listener(source.get(), listener.get());
    g_signal_emit(source.get(), tick, 0);
  });
  EXPECT_EQ(guest.calls(), kThreads * rounds(5'000));
}

TEST_F(EightThreads, ASharedClosureIsInvalidatedWhileOthersEmitAndDestroy) {
  GClosure* closure = nullptr;
  Guest* guest = nullptr;
  repeat_in_step(1'000, [&](int thread, int) {
    if (thread == 0) {
      guest = &book.add(thread);
      closure = g_cclosure_new(callback(Guest::on_call), guest, Guest::on_closure_release);
      g_closure_sink(g_closure_ref(closure));
    }
    meet();
    Object own = new_object(type);
    g_signal_connect_closure(own.get(), "tick", closure, FALSE);
    g_signal_connect_closure(object.get(), "tick", closure, FALSE);
    meet();
    if (thread == 0) {
      g_closure_invalidate(closure);
      EXPECT_FALSE(has_handlers(object));
      g_closure_unref(closure);
    }
    emit();
    g_signal_emit(own.get(), tick, 0);
    if (thread % 2 == 1)
      own.reset();
    meet();
    EXPECT_EQ(guest->releases(), 1);
  });
}

// The emitter drops the handler's reference in mid-invalidation, so the last is the one that
// g_closure_invalidate() holds. The steps order nothing, and leave that to the references.
TEST_F(EightThreads, AnInvalidationThatOutlastsACallReleasesAfterIt) {
  struct Steps : Counter {
    void take_and_await_next() {
      const int taken = add();
      await(taken + 1);
    }
    void await(int step) const {
      while (get() < step)
        std::this_thread::yield();
    }
  } steps;
  Guest& guest = book.add(0);
  GClosure* closure =
      new_closure([&] { steps.take_and_await_next(), guest.call(); }, [&] { guest.release(); });
  // The older notifier runs later, when the handler is disconnected.
  g_closure_add_invalidate_notifier(closure, &steps, [](gpointer data, GClosure*) {
    static_cast<Steps*>(data)->take_and_await_next();
  });
  g_signal_connect_closure(object.get(), "tick", closure, FALSE);

  const std::jthread emitter{[&] {
    emit();
    EXPECT_EQ(guest.releases(), 0);
    steps.add();
  }};
  steps.await(1);
  g_closure_invalidate(closure);
  EXPECT_EQ(guest.calls(), 1);
  EXPECT_EQ(guest.releases(), 1);
}

// When two threads drop its last two references at once, GLib may free a closure without
// invalidating it. The next closure is likely to have the same address.
TEST_F(EightThreads, AClosureThatTwoThreadsDropAtOnceLeavesNoTrace) {
  std::atomic<GClosure*> handed{nullptr};
  // Spins, since the two must run side by side. On one core they cannot, and it has to give way.
  const auto spin_until = [](auto holds) {
    for (int spins = 1; !holds(); ++spins) {
      if (spins % 4096 == 0)
        std::this_thread::yield();
    }
  };
  const std::jthread other{[&](const std::stop_token& token) {
    spin_until([&] {
      if (GClosure* closure = handed) {
        g_closure_unref(closure);
        handed = nullptr;
      }
      return token.stop_requested();
    });
  }};
  const gint64 deadline = g_get_monotonic_time() + rounds(500) * G_TIME_SPAN_MILLISECOND;
  while (g_get_monotonic_time() < deadline && !HasFailure()) {
    GClosure* dropped = new_closure({});
    const gulong id = g_signal_connect_closure(object.get(), "tick", dropped, FALSE);
    handed = g_closure_ref(dropped);
    spin_until([odds = 1 + pick(50)] { return pick(odds) == 0; });
    g_signal_handler_disconnect(object.get(), id);
    spin_until([&] { return handed == nullptr; });

    GClosure* next = new_closure({});
    g_signal_connect_closure(object.get(), "tick", next, FALSE);
    g_closure_invalidate(next);
    EXPECT_FALSE(has_handlers(object));
  }
}

TEST_F(EightThreads, AnObjectKeepsItsHandlersAsItPassesFromThreadToThread) {
  static thread_local int calls;
  Shelf shelf;
  repeat(3'000, [&](int thread) {
    Object held = shelf.swap(nullptr);
    if (!held)
      held = new_object(type);
    const int handlers = GPOINTER_TO_INT(g_object_get_data(held.get(), "handlers")) + 1;
    g_object_set_data(held.get(), "handlers", GINT_TO_POINTER(handlers));
    Guest& guest = book.add(thread);
    connect(
        held.get(), "tick", [] { ++calls; }, [&guest] { guest.release(); });

    // Some stays are long enough for an engine to take the object for this thread's own.
    const int emissions = pick(50) == 0 ? 300 : 1;
    for (int i = 0; i < emissions; ++i)
      g_signal_emit(held.get(), tick, 0);
    EXPECT_EQ(std::exchange(calls, 0), handlers * emissions);
    if (handlers < 20)
      shelf.swap(std::move(held));
    maybe_yield();
  });
}

// Each instance is new, so each round takes it from a thread that has had it alone until then.
TEST_F(EightThreads, OthersMayBreakInOnAnObjectThatOneThreadIsBusyWith) {
  Object busy[kThreads / 2];
  Counter finished[kThreads / 2];
  repeat_in_step(400, [&](int thread, int round) {
    Object& instance = busy[thread / 2];
    const auto connect_emit_and_disconnect = [&] {
      Guest& guest = book.add(thread);
      const gulong id = connect_guest(instance.get(), guest);
      g_signal_emit(instance.get(), tick, 0);
      g_signal_handler_disconnect(instance.get(), id);
      EXPECT_GE(guest.calls(), 1);
    };
    if (thread % 2 == 0) {
      instance = new_object(type);
      connect_guest(instance.get(), book.add(thread));
    }
    meet();
    for (int i = 0; i < 100 && finished[thread / 2].get() == round; ++i) {
      connect_emit_and_disconnect();
      if (thread % 2 == 1)
        finished[thread / 2].add();
    }
  });
  for (Object& instance : busy)
    instance.reset();
}

TEST_F(EightThreads, AnObjectOutlivesTheThreadThatConnectedToIt) {
  Object instances[kThreads];
  int calls[kThreads] = {};
  const int generations = rounds(50);
  for (int generation = 0; generation < generations; ++generation) {
    run_threads([&](int thread) {
      const int index = (thread + generation) % kThreads;
      if (instances[index])
        g_signal_emit(instances[index].get(), tick, 0);
      instances[index] = new_object(type);
      g_signal_connect(instances[index].get(), "tick", callback(count_call), &calls[index]);
    });
  }
  EXPECT_EQ(std::count(calls, calls + kThreads, generations - 1), kThreads);
}

TEST_F(EightThreads, ANoRecurseSignalRunsOnOneThreadAtATimeAndLosesNoRequest) {
  const guint changed = new_signal(type, "changed", G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE);
  Counter value;
  Counter inside;
  int seen = 0;  // Not atomic: the engine must order one emission before the next.
  connect(object.get(), "changed", [&] {
    EXPECT_EQ(inside.add(), 1);
    seen = value.get();
    maybe_yield();
    inside.add(-1);
  });
  repeat_in_step(1'000, [&](int, int) {
    for (int i = 0; i < 20; ++i) {
      value.add();
      g_signal_emit(object.get(), changed, 0);
    }
    meet();
    EXPECT_EQ(seen, value.get());
  });
}

TEST_F(EightThreads, RequestsFromOtherThreadsMakeOneRestart) {
  const guint changed = new_signal(type, "changed", G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE);
  int calls = 0;
  connect(object.get(), "changed", [&] {
    if (++calls == 1) {
      meet();
      meet();
    }
  });
  run_threads([&](int thread) {
    if (thread != 0)
      meet();
    g_signal_emit(object.get(), changed, 0);
    if (thread != 0)
      meet();
  });
  EXPECT_EQ(calls, 2);
}

TEST_F(EightThreads, AnotherThreadReadsTheHintAndStopsTheEmission) {
  Object instances[kThreads / 2];
  repeat_in_step(200, [&](int thread, int round) {
    Object& instance = instances[thread / 2];
    const bool stops = round % 2 == 0;
    if (thread % 2 == 0) {
      int later_calls = 0;
      instance = new_object(type);
      connect(instance.get(), "tick", [&] {
        meet();
        meet();
      });
      g_signal_connect(instance.get(), "tick", callback(count_call), &later_calls);
      g_signal_emit(instance.get(), tick, 0);
      EXPECT_EQ(later_calls, stops ? 0 : 1);
      return;
    }
    meet();
    const GSignalInvocationHint* hint = g_signal_get_invocation_hint(instance.get());
    EXPECT_TRUE(hint && hint->signal_id == tick && (hint->run_type & G_SIGNAL_RUN_FIRST));
    if (stops)
      g_signal_stop_emission(instance.get(), tick, 0);
    meet();
  });
}

TEST_F(EightThreads, AStopThatRacesWithTheEndOfAnEmissionStopsItOrIsLogged) {
  static thread_local int first_calls;
  connect(object.get(), "tick", [] { ++first_calls, maybe_yield(); });
  connect(object.get(), "tick", maybe_yield);
  repeat(5'000, [&](int thread) {
    if (thread % 4 == 0) {
      g_signal_get_invocation_hint(object.get());
      g_signal_stop_emission(object.get(), tick, 0);
      maybe_yield();
    } else {
      emit();
      EXPECT_LE(std::exchange(first_calls, 0), 1);
    }
  });
  for (const std::string& message : take_messages())
    ASSERT_NE(message.find("no emission of signal \"tick\" to stop"), std::string::npos) << message;
}

TEST_F(EightThreads, HintStopAndChainActOnTheCallersOwnEmission) {
  struct Request {
    GQuark detail;
    bool stops;
    int base_calls = 0;
  };
  const auto base = [](GObject*, Request* request) { ++request->base_calls; };
  const auto derived = [](GObject* self, Request* request) {
    maybe_yield();
    g_signal_chain_from_overridden_handler(self, request);
  };
  const auto handler = [](GObject* self, Request* request) {
    maybe_yield();
    const GSignalInvocationHint* hint = g_signal_get_invocation_hint(self);
    EXPECT_EQ(hint->detail, request->detail);
    if (request->stops)
      g_signal_stop_emission(self, hint->signal_id, request->detail);
  };
  const guint asked = g_signal_new_class_handler(
      "asked", type, GSignalFlags(G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED), callback(base), nullptr,
      nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_POINTER);
  object = new_object(new_type(type));
  g_signal_override_class_handler("asked", G_OBJECT_TYPE(object.get()), callback(derived));
  g_signal_connect(object.get(), "asked", callback(handler), nullptr);

  const GQuark details[] = {g_quark_from_static_string("a"), g_quark_from_static_string("b")};
  repeat(10'000, [&](int) {
    Request request{details[pick(2)], pick(2) == 0};
    g_signal_emit(object.get(), asked, request.detail, &request);
    EXPECT_EQ(request.base_calls, request.stops ? 0 : 1);
  });
}

TEST_F(EightThreads, AHookThatEndsOnManyThreadsAtOnceIsReleasedOnce) {
  const GSignalEmissionHook once = [](GSignalInvocationHint*, guint, const GValue*,
                                      gpointer guest) -> gboolean {
    static_cast<Guest*>(guest)->call();
    return FALSE;
  };
  repeat(3'000, [&](int thread) {
    Guest& guest = book.add(thread);
    g_signal_add_emission_hook(tick, 0, once, &guest, Guest::on_release);
    emit();
    EXPECT_GE(guest.calls(), 1);
  });
}

TEST_F(EightThreads, OneOfTheThreadsThatRegisterANameWinsAndAllCanUseIt) {
  Counter winners;
  std::vector<guint> ids[kThreads];
  repeat_in_step(300, [&](int thread, int round) {
    const std::string contested = "contested" + std::to_string(round);
    winners.add(new_signal(type, contested.c_str()) != 0);
    ids[thread].push_back(new_signal(type, unique_name().c_str()));

    int calls = 0;
    const Object own = new_object(type);
    for (const char* name : {contested.c_str(), g_signal_name(ids[thread].back())}) {
      g_signal_connect(own.get(), name, callback(count_call), &calls);
      g_signal_emit_by_name(own.get(), name);
    }
    EXPECT_EQ(calls, 2);
  });
  EXPECT_EQ(winners.get(), rounds(300));
  EXPECT_EQ(std::ssize(take_messages()), (kThreads - 1) * rounds(300));

  guint count = 0;
  const g_autofree guint* listed = g_signal_list_ids(type, &count);
  std::set<guint> unclaimed{listed, listed + count};
  for (const std::vector<guint>& of_thread : ids) {
    for (const guint id : of_thread)
      ASSERT_EQ(unclaimed.erase(id), 1U);
  }
  EXPECT_EQ(std::ssize(unclaimed), rounds(300) + 1);  // The contested ones, and "tick".
}

TEST_F(EightThreads, AnOverrideTakesEffectAtOnceWhileOthersEmit) {
  const guint level =
      g_signal_new_class_handler("level", type, G_SIGNAL_RUN_LAST, callback([] { return 1; }),
                                 nullptr, nullptr, nullptr, G_TYPE_INT, 0);
  const auto level_of = [&](const Object& instance) {
    int result = 0;
    g_signal_emit(instance.get(), level, 0, &result);
    return result;
  };
  repeat(100, [&](int) {
    const GType subtype = new_type(type);
    const Object own = new_object(subtype);
    EXPECT_EQ(level_of(own), 1);
    g_signal_override_class_handler("level", subtype, callback([] { return 2; }));
    for (int i = 0; i < 20; ++i) {
      EXPECT_EQ(level_of(own), 2);
      EXPECT_EQ(level_of(object), 1);
    }
  });
}

}  // namespace
}  // namespace stress
