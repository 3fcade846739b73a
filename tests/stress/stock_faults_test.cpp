// Situations in which stock GLib crashes, deadlocks, leaks or loses something. Those that need
// threads are in threads_test.cpp, and signals with many parameters are in scale.cpp.
#include <csetjmp>
#include <thread>

#include "fixture.hpp"

namespace stress {
namespace {

constexpr guint kUnknownSignal = 9'999'999;

class SoundWhereStockIsNot : public Fixture {
 protected:
  std::function<void()> noting(const char* word) {
    return [this, word] { trace += trace.empty() ? word : std::string{" "} + word; };
  }

  guint new_summing_signal(GSignalFlags stage, GCallback class_handler) {
    const GSignalAccumulator add = [](GSignalInvocationHint*, GValue* total, const GValue* value,
                                      gpointer data) -> gboolean {
      g_value_set_int(total, g_value_get_int(total) + g_value_get_int(value));
      *static_cast<int*>(data) = g_value_get_int(total);
      return TRUE;
    };
    return g_signal_new_class_handler("sum", type, stage, class_handler, add, &last_total, nullptr,
                                      G_TYPE_INT, 0);
  }

  // Adds a hook to `tick` that notes "released" when it is.
  gulong add_hook(std::function<bool()> body) {
    hook_body_ = std::move(body);
    using Self = SoundWhereStockIsNot;
    return g_signal_add_emission_hook(
        tick, 0,
        [](GSignalInvocationHint*, guint, const GValue*, gpointer self) -> gboolean {
          return static_cast<Self*>(self)->hook_body_();
        },
        this, [](gpointer self) { static_cast<Self*>(self)->noting("released")(); });
  }

  std::string trace;
  int last_total = 0;

 private:
  std::function<bool()> hook_body_;
};

TEST_F(SoundWhereStockIsNot, ANoRecurseEmissionLeftByLongjmpHoldsBackNoOtherWayToEmit) {
  enum Way { by_id, by_name, by_values, ways };
  static std::jmp_buf landing;
  static bool jumps = false;
  static int calls = 0;
  static guint lone = 0;
  lone = new_signal(type, "lone", G_SIGNAL_RUN_LAST | G_SIGNAL_NO_RECURSE);
  void (*volatile emit_by)(int, GObject*) = [](int way, GObject* instance) {
    const GValue value = pointer_value(instance);
    if (setjmp(landing) != 0)
      return;
    if (way == by_id)
      g_signal_emit(instance, lone, 0);
    else if (way == by_name)
      g_signal_emit_by_name(instance, "lone");
    else
      g_signal_emitv(&value, lone, 0, nullptr);
  };
  const auto handler = [] {
    if (std::exchange(jumps, false))
      std::longjmp(landing, 1);
    ++calls;
  };
  // The frames that never end are taken back when their thread does.
  std::thread([&] {
    g_signal_connect(object.get(), "lone", callback(handler), nullptr);
    for (int left = 0; left < ways; ++left) {
      jumps = true;
      emit_by(left, object.get());
      if (left != by_values)
        g_object_unref(object.get());
      calls = 0;
      for (int way = 0; way < ways; ++way)
        emit_by(way, object.get());
      EXPECT_EQ(calls, ways) << left;
    }
  }).join();
}

TEST_F(SoundWhereStockIsNot, ALogHandlerMayUseSignalsDuringEveryMessage) {
  GObject* const instance = object.get();
  const GCallback nothing = callback([] {});
  const guint unhooked = new_signal(type, "unhooked", G_SIGNAL_RUN_LAST | G_SIGNAL_NO_HOOKS);
  const guint overridden = new_signal(type, "overridden");
  g_signal_override_class_handler("overridden", type, nothing);
  const gulong unblocked = connect(instance, "tick", [] {});
  const GSignalEmissionHook hook = [](auto...) -> gboolean { return TRUE; };
  const auto override_for = [&](GType owner) {
    g_autoptr(GClosure) closure = g_closure_ref(g_cclosure_new(nothing, nullptr, nullptr));
    g_closure_sink(closure);
    g_signal_override_class_closure(overridden, owner, closure);
  };
  const std::pair<const char*, std::function<void()>> misuses[] = {
      {"*already exists*", [&] { new_signal(type, "tick"); }},
      {"*not a value type", [&] { new_signal(type, "bad", G_SIGNAL_RUN_LAST, G_TYPE_NONE); }},
      {"*invalid signal name*", [&] { g_signal_lookup("a::b", type); }},
      {"*is invalid for instance*", [&] { g_signal_connect(instance, "no", nothing, nullptr); }},
      {"*not support details", [&] { g_signal_connect(instance, "tick::a", nothing, nullptr); }},
      {"*signal name 'no' is invalid*", [&] { g_signal_emit_by_name(instance, "no"); }},
      {"*invalid for type id*", [&] { g_signal_override_class_handler("no", type, nothing); }},
      {"*signal id '*' is invalid*", [&] { g_signal_emit(instance, kUnknownSignal, 0); }},
      {"*not support detail (1)", [&] { g_signal_emit(instance, tick, 1); }},
      {"*no emission of signal*", [&] { g_signal_stop_emission(instance, tick, 0); }},
      {"*has no handler with id*", [&] { g_signal_handler_disconnect(instance, G_MAXUINT); }},
      {"*has no handler with id*", [&] { g_signal_handler_block(instance, G_MAXUINT); }},
      {"*is not blocked", [&] { g_signal_handler_unblock(instance, unblocked); }},
      {"*invalid signal id*", [&] { g_signal_remove_emission_hook(kUnknownSignal, 1); }},
      {"*NO_HOOKS*", [&] { g_signal_add_emission_hook(unhooked, 0, hook, nullptr, nullptr); }},
      {"*had no hook*", [&] { g_signal_remove_emission_hook(tick, G_MAXUINT); }},
      {"*cannot be overridden*", [&] { override_for(G_TYPE_BINDING); }},
      {"*is already overridden*", [&] { override_for(type); }},
      {"*no signal is currently*", [&] { g_signal_chain_from_overridden_handler(instance); }},
  };

  // Takes every lock that the engine has: the registry's, the instance's and a signal's hooks'.
  int calls = 0;
  while_logging = [&] {
    new_signal(type, unique_name().c_str());
    g_signal_remove_emission_hook(tick,
                                  g_signal_add_emission_hook(tick, 0, hook, nullptr, nullptr));
    const gulong id = connect(instance, "tick", [&] { ++calls; });
    emit();
    g_signal_handler_disconnect(instance, id);
  };
  for (const auto& [message, misuse] : misuses) {
    misuse();
    EXPECT_TRUE(logged(message)) << message;
  }
  EXPECT_EQ(calls, std::ssize(misuses));
}

TEST_F(SoundWhereStockIsNot, AskingForPendingHandlersOfAnUnknownSignalIsLogged) {
  EXPECT_FALSE(g_signal_has_handler_pending(object.get(), kUnknownSignal, 0, TRUE));
  EXPECT_TRUE(logged("*: signal id '9999999' is invalid for instance '*'"));
}

TEST_F(SoundWhereStockIsNot, OverridingAnUnknownSignalIsLoggedAndLeavesTheClosureAlone) {
  GClosure* closure = new_closure([] {}, noting("released"));
  g_signal_override_class_closure(kUnknownSignal, type, closure);
  EXPECT_TRUE(logged("*: invalid signal id '9999999'"));
  EXPECT_EQ(trace, "");
  g_closure_sink(closure);
  EXPECT_EQ(trace, "released");
}

TEST_F(SoundWhereStockIsNot, ANullNameFailsAPrecondition) {
  EXPECT_FALSE(g_signal_is_valid_name(nullptr));
  EXPECT_TRUE(logged("g_signal_is_valid_name: assertion '* != NULL' failed"));
}

TEST_F(SoundWhereStockIsNot, ANotifierInASweepMayDisconnectAHandlerThatIsNotYetReached) {
  gulong second = 0;
  connect(object.get(), "tick", {}, [&] { g_signal_handler_disconnect(object.get(), second); });
  second = connect(object.get(), "tick", {}, noting("second"));
  connect(object.get(), "tick", {}, noting("third"));
  g_signal_handlers_destroy(object.get());
  EXPECT_EQ(trace, "second third");
}

TEST_F(SoundWhereStockIsNot, ANotifierInASweepMayInvalidateAClosureThatIsNotYetReached) {
  GClosure* closure = new_closure({}, noting("closure"));
  connect(object.get(), "tick", {}, [&] { g_closure_invalidate(closure); });
  g_signal_connect_closure(object.get(), "tick", closure, FALSE);
  connect(object.get(), "tick", {}, noting("third"));
  object.reset();
  EXPECT_EQ(trace, "closure third");
}

TEST_F(SoundWhereStockIsNot, ANotifierInASweepMayDropTheObjectOfAHandlerThatIsNotYetReached) {
  Object listener = new_object();
  gulong id = 0;
  connect(object.get(), "tick", {}, [&] {
    listener.reset();
    EXPECT_FALSE(g_signal_handler_is_connected(object.get(), id));
  });
  id = g_signal_connect_object(object.get(), "tick", callback([] {}), listener.get(), {});
  connect(object.get(), "tick", {}, noting("third"));
  g_signal_handlers_destroy(object.get());
  EXPECT_EQ(trace, "third");
}

TEST_F(SoundWhereStockIsNot, AHandlerMaySweepItsInstanceAndConnectToTheSameSignal) {
  const auto start_afresh = [&] {
    g_signal_handlers_destroy(object.get());
    connect(object.get(), "tick", noting("new"));
    noting("returning")();
  };
  connect(object.get(), "tick", start_afresh, noting("released"));
  connect(object.get(), "tick", noting("swept"));
  emit();
  emit();
  EXPECT_EQ(trace, "returning released new");
}

TEST_F(SoundWhereStockIsNot, ALoneHandlerThatChainsUpIsTold) {
  connect(object.get(), "tick", [&] { g_signal_chain_from_overridden_handler(object.get()); });
  emit();
  EXPECT_TRUE(logged("*: signal id '*' cannot be chained from current emission stage *"));
}

TEST_F(SoundWhereStockIsNot, AClosureConnectedTwiceMayInvalidateItself) {
  GClosure* closure = nullptr;
  const auto invalidate = [&] {
    g_closure_invalidate(closure);
    noting("called")();
  };
  closure = new_closure(invalidate, noting("released"));
  const gulong first = g_signal_connect_closure(object.get(), "tick", closure, FALSE);
  const gulong second = g_signal_connect_closure(object.get(), "tick", closure, FALSE);
  emit();
  EXPECT_EQ(trace, "called released");
  EXPECT_FALSE(g_signal_handler_is_connected(object.get(), first));
  EXPECT_FALSE(g_signal_handler_is_connected(object.get(), second));
}

TEST_F(SoundWhereStockIsNot, AnInvalidClosureIsNeverCalledAndCanBeDisconnected) {
  GClosure* closure = new_closure(noting("called"), noting("released"));
  g_closure_invalidate(closure);
  const gulong id = g_signal_connect_closure(object.get(), "tick", closure, FALSE);
  EXPECT_LE(take_messages().size(), 1U);  // Stock's critical may be kept.
  emit();
  g_signal_handler_disconnect(object.get(), id);
  EXPECT_EQ(trace, "released");
}

// The guard stands for another thread, which may invalidate the closure at the same point.
TEST_F(SoundWhereStockIsNot, AClosureInvalidatedAsItsCallBeginsIsSkipped) {
  const GClosureNotify invalidate = [](gpointer, GClosure* self) { g_closure_invalidate(self); };
  for (const char* expected : {"released", "other released"}) {
    GClosure* closure = new_closure(noting("called"), [&] { trace += "released"; });
    g_closure_add_marshal_guards(closure, nullptr, invalidate, nullptr, [](gpointer, GClosure*) {});
    g_signal_connect_closure(object.get(), "tick", closure, FALSE);
    emit();
    EXPECT_EQ(std::exchange(trace, ""), expected);
    connect(object.get(), "tick", [&] { trace += "other "; });
  }
}

// A GClosure has room for 255 invalidation notifiers and 32,767 references.
TEST_F(SoundWhereStockIsNot, AClosureMayHaveMoreConnectionsThanItCanCount) {
  constexpr int kConnections = 40'000;
  int calls = 0;
  GClosure* closure = new_closure([&] { ++calls; }, noting("released"));
  for (int i = 0; i < kConnections; ++i)
    g_signal_connect_closure(object.get(), "tick", closure, FALSE);
  ASSERT_EQ(take_messages().size(), 0U);
  emit();
  EXPECT_EQ(calls, kConnections);

  g_closure_invalidate(closure);
  EXPECT_FALSE(g_signal_has_handler_pending(object.get(), tick, 0, TRUE));
  EXPECT_EQ(trace, "released");
}

TEST_F(SoundWhereStockIsNot, AHookThatRemovesItselfIsReleasedOnceAfterItReturns) {
  gulong id = 0;
  id = add_hook([&] {
    g_signal_remove_emission_hook(tick, id);
    noting("returning")();
    return true;
  });
  emit();
  emit();
  EXPECT_EQ(trace, "returning released");
}

TEST_F(SoundWhereStockIsNot, AHookThatEndsInANestedEmissionIsReleasedOnceAfterTheOuterCall) {
  bool nested = false;
  add_hook([&] {
    if (std::exchange(nested, true))
      return false;
    emit();
    noting("returning")();
    return true;
  });
  emit();
  emit();
  EXPECT_EQ(trace, "returning released");
}

TEST_F(SoundWhereStockIsNot, ACleanupClosureThatRunsAloneIsAccumulated) {
  const guint sum = new_summing_signal(G_SIGNAL_RUN_CLEANUP, callback([] { return 7; }));
  int result = 0;
  g_signal_emit(object.get(), sum, 0, &result);
  EXPECT_EQ(result, 7);
}

TEST_F(SoundWhereStockIsNot, IdZeroIsNotConnectedWhileADisconnectedHandlerRuns) {
  gulong id = 0;
  id = connect(object.get(), "tick", [&] {
    g_signal_handler_disconnect(object.get(), id);
    noting(g_signal_handler_is_connected(object.get(), 0) ? "connected" : "not connected")();
  });
  emit();
  EXPECT_EQ(trace, "not connected");
}

TEST_F(SoundWhereStockIsNot, EmitvWithoutAReturnValueAccumulatesIntoAScratchValue) {
  const guint sum = new_summing_signal(G_SIGNAL_RUN_LAST, callback([] { return 7; }));
  g_signal_connect(object.get(), "sum", callback([] { return 5; }), nullptr);
  const GValue instance = pointer_value(object.get());
  g_signal_emitv(&instance, sum, 0, nullptr);
  EXPECT_EQ(last_total, 12);
}

// Instances that do something in finalize, and instances that reuse a dead one's address.
class DeadInstances : public SoundWhereStockIsNot {
 protected:
  Object new_mortal(std::function<void(GObject*)> last_words) {
    last_words_ = std::move(last_words);
    return new_object(mortal_type_);
  }

  // Builds a new instance where `dead` lay. An allocator that holds freed memory back, as the
  // sanitizers' do, makes this impossible, and then nothing can inherit a handler either.
  template <typename Instance, typename Create, typename Destroy>
  static Instance* reincarnate(const void* dead, Create create, Destroy destroy) {
    std::vector<Instance*> others;
    Instance* instance = create();
    while (instance != dead && others.size() < 1000)
      others.push_back(std::exchange(instance, create()));
    std::for_each(others.begin(), others.end(), destroy);
    EXPECT_TRUE(instance == dead || g_getenv("GSIGNAL_TEST_QUARANTINE")) << "no address reused";
    return instance;
  }

  void expect_no_heir_of(Object mortal) {
    const void* address = mortal.get();
    mortal.reset();
    last_words_ = [](GObject*) {};
    const Object heir{reincarnate<GObject>(
        address, [&] { return new_object(mortal_type_).release(); }, g_object_unref)};
    g_signal_emit(heir.get(), tick, 0);
    EXPECT_FALSE(g_signal_has_handler_pending(heir.get(), tick, 0, TRUE));

    connect(heir.get(), "tick", noting("own"));
    g_signal_emit(heir.get(), tick, 0);
    EXPECT_EQ(trace, "own");
  }

 private:
  static void finalize(GObject* mortal) {
    last_words_(mortal);
    G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT))->finalize(mortal);
  }

  static inline std::function<void(GObject*)> last_words_;
  const GType mortal_type_ =
      new_type(type, [](gpointer klass, gpointer) { G_OBJECT_CLASS(klass)->finalize = finalize; });
};

TEST_F(DeadInstances, AnEmissionInFinalizeRunsItsCalleesAndRevivesNothing) {
  const guint last = g_signal_newv("last", type, G_SIGNAL_RUN_LAST, new_closure(noting("class")),
                                   nullptr, nullptr, nullptr, G_TYPE_NONE, 0, nullptr);
  new_mortal([&](GObject* mortal) {
    g_signal_emit(mortal, last, 0);  // One callee, and then two.
    const gulong id = connect(mortal, "last", noting("handler"));
    g_signal_emit(mortal, last, 0);
    g_signal_handler_disconnect(mortal, id);
    EXPECT_EQ(mortal->ref_count, 0U);
    noting("finalized")();
  }).reset();
  EXPECT_EQ(trace, "class handler class finalized");
}

// The first sweep is in dispose. A handler connected by a notifier survives it and meets the last.
void in_final_sweep(GObject* instance, std::function<void()> action) {
  using Action = std::function<void()>;
  g_object_weak_ref(
      instance,
      [](gpointer data, GObject* disposed) {
        const GClosureNotify run = [](gpointer action, GClosure*) {
          (*std::unique_ptr<Action>{static_cast<Action*>(action)})();
        };
        g_signal_connect_data(disposed, "notify", callback([] {}), data, run, {});
      },
      new Action{std::move(action)});
}

TEST_F(DeadInstances, AnEmissionInTheFinalSweepRunsItsCalleesAndFinalizesOnce) {
  g_signal_override_class_closure(tick, type, new_closure(noting("class")));
  Object mortal = new_mortal([&](GObject*) { noting("finalized")(); });
  in_final_sweep(mortal.get(), [this, dying = mortal.get()] { g_signal_emit(dying, tick, 0); });
  mortal.reset();
  EXPECT_EQ(trace, "class finalized");
}

TEST_F(DeadInstances, AHandlerConnectedInFinalizeNeverFiresForTheNextObjectAtThatAddress) {
  expect_no_heir_of(new_mortal([&](GObject* mortal) { connect(mortal, "tick", noting("stale")); }));
}

TEST_F(DeadInstances, AHandlerConnectedInTheFinalSweepNeverFiresForTheNextObjectAtThatAddress) {
  Object mortal = new_mortal([](GObject*) {});
  in_final_sweep(mortal.get(),
                 [this, dying = mortal.get()] { connect(dying, "tick", noting("stale")); });
  expect_no_heir_of(std::move(mortal));
}

TEST_F(DeadInstances, AHandlerLeftOnAParamSpecNeverFiresForTheNextOneAtThatAddress) {
  const auto create = [] {
    return g_param_spec_ref_sink(g_param_spec_int("size", nullptr, nullptr, 0, 1, 0, {}));
  };
  const std::string name = unique_name();
  const guint poked = new_signal(G_TYPE_PARAM_INT, name.c_str());
  GParamSpec* dead = create();
  connect(dead, name.c_str(), noting("stale"));
  g_param_spec_unref(dead);

  g_autoptr(GParamSpec) heir = reincarnate<GParamSpec>(dead, create, g_param_spec_unref);
  g_signal_emit(heir, poked, 0);
  connect(heir, name.c_str(), noting("own"));
  g_signal_emit(heir, poked, 0);
  EXPECT_EQ(trace, "own");
}

using Limits = SoundWhereStockIsNot;

TEST_F(Limits, AHandlerCanBeBlocked65535TimesAndOnceMoreIsAnErrorThatNamesTheCounter) {
  const gulong id = connect(object.get(), "tick", noting("called"));
  for (int i = 0; i < G_MAXUINT16; ++i)
    g_signal_handler_block(object.get(), id);
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_DEATH((g_log_set_default_handler(g_log_default_handler, nullptr),
                g_signal_handler_block(object.get(), id)),
               "handler block_count overflow");

  for (int i = 0; i < G_MAXUINT16; ++i) {
    emit();
    g_signal_handler_unblock(object.get(), id);
  }
  emit();
  EXPECT_EQ(trace, "called");
}

}  // namespace
}  // namespace stress
