// src/emission: the kinds and stages of an emission, turns, control, and what an observer sees.
#include <csetjmp>
#include <cstdarg>
#include <cstdlib>
#include <latch>
#include <thread>

#include "emission/control.hpp"
#include "emission/emit.hpp"
#include "emission/emit_values.hpp"
#include "handlers/observer.hpp"
#include "handlers/store.hpp"
#include "registry/registry.hpp"
#include "registry/resolution.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

constexpr guint kEveryStage = G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP;

void emit_list(const Resolution& target, GTypeInstance* instance, GQuark detail, ...) {
  Variadic rest;
  va_start(rest.list, detail);
  emit(target, instance, detail, rest);
  va_end(rest.list);
}

// Does the action the first time only.
std::function<void()> once(std::function<void()> action) {
  return [action = std::move(action), done = false]() mutable {
    if (!std::exchange(done, true))
      action();
  };
}

class Emitting : public CoreTest {
 protected:
  void define(const Definition& definition = {}) { signal = &test::define(type, definition); }
  ConnectTarget target(GQuark detail = 0, bool after = false) {
    return {instance, *signal, detail, after};
  }
  HandlerId connect(Listener made, GQuark detail = 0, bool after = false) {
    return CoreTest::connect(target(detail, after), std::move(made));
  }
  template <typename Function>
  void connect_plain(Function function, gpointer data = nullptr) {
    connect_function(target(), G_CALLBACK(+function), data, nullptr, false);
  }
  gulong add_hook(Listener made) {
    const GSignalEmissionHook hook = [](GSignalInvocationHint*, guint, const GValue*,
                                        gpointer data) -> gboolean {
      Listener::call(nullptr, static_cast<Listener*>(data));
      return TRUE;
    };
    return signal->hooks.add(0, hook, listener(std::move(made)), nullptr);
  }

  template <typename... Values>
  void ring(GQuark detail = 0, Values... values) {
    emit_list(*resolve(signal->id, instance), bell.get(), detail, values...);
  }
  std::string rung(GQuark detail = 0) {
    ring(detail);
    return trace();
  }
  void disconnect(HandlerId id) { EXPECT_EQ(gsig::disconnect(instance, id), IdOutcome::done); }
  Stop stop(GQuark detail = 0) { return stop_emission(instance, signal->id, detail); }

  const Instance instance = bell.instance();
  Signal* signal = nullptr;
};

using Kinds = Emitting;

TEST_F(Kinds, ASilentEmissionTouchesNoArgumentAndStoresZero) {
  define({.result = G_TYPE_INT, .parameters = {G_TYPE_STRING, G_TYPE_OBJECT}});
  ASSERT_EQ(block(instance, connect({"blocked"})), IdOutcome::done);
  connect({"other-detail"}, 5);
  int result = -1;
  ring(0, GINT_TO_POINTER(1), GINT_TO_POINTER(2), &result);
  EXPECT_EQ(result, 0);
  EXPECT_EQ(trace(), "");
}

TEST_F(Kinds, OneCalleeGoesThroughTheVaMarshallerAndTwoThroughTheOther) {
  define({.marshaller = [](GClosure*, GValue*, guint, const GValue*, gpointer, gpointer) {
    note("values");
  }});
  set_va_marshaller(
      *signal, [](GClosure*, GValue*, gpointer, va_list, gpointer, int, GType*) { note("va"); },
      next_handler_id());
  connect({"a"});
  EXPECT_EQ(rung(), "va");
  connect({"b"}, 0, true);
  EXPECT_EQ(rung(), "values values");
}

TEST_F(Kinds, AHandlerThatTheCalleeUnblocksRunsOnlyInAFullEmission) {
  define();
  HandlerId blocked = 0;
  connect({"a", [&] { EXPECT_EQ(unblock(instance, blocked), IdOutcome::done); }});
  blocked = connect({"b"});
  ASSERT_EQ(block(instance, blocked), IdOutcome::done);
  EXPECT_EQ(rung(), "a");

  connect({"c"});
  ASSERT_EQ(block(instance, blocked), IdOutcome::done);
  EXPECT_EQ(rung(), "a b c");
}

TEST_F(Kinds, SingleAndFullEmissionsHoldOneReference) {
  define();
  for (const char* expected : {"a 2", "a 2 a 2"}) {
    connect({"a", [&] { note(std::to_string(bell.references())); }});
    EXPECT_EQ(rung(), expected);
    EXPECT_EQ(bell.references(), 1U);
  }
}

// Code is compiled for each small number of parameters.
template <typename... Ints>
void note_ints(gpointer /*instance*/, Ints... numbers, const char* data) {
  note((std::string() + ... + std::to_string(numbers)) + data);
}

TEST_F(Kinds, EveryNumberOfParametersArrivesInSingleAndFullEmissions) {
  const auto check = [&](const std::string& expected, auto... numbers) {
    define({.name = ("n" + expected).c_str(),
            .parameters = std::vector<GType>(sizeof...(numbers), G_TYPE_INT)});
    std::string calls;
    for (const char* data : {"a", "b"}) {
      connect_plain(note_ints<decltype(numbers)...>, const_cast<char*>(data));
      calls += (calls.empty() ? "" : " ") + expected + data;
      ring(0, numbers...);
      EXPECT_EQ(trace(), calls);
    }
  };
  check("");
  check("-1", -1);
  check("1-2", 1, -2);
  check("12-3", 1, 2, -3);
  check("123-4", 1, 2, 3, -4);
  check("1234-5", 1, 2, 3, 4, -5);
}

TEST_F(Kinds, AnEmissionOfValuesCopiesNothing) {
  define({.parameters = {G_TYPE_STRING}});
  static const char* const word = "word";
  connect_plain([](gpointer, const char* seen) { note(seen == word ? "same" : "copy"); });
  std::array<GValue, 2> values{};
  fill(values[0], type, word_of(bell.get()));
  g_value_set_static_string(g_value_init(&values[1], G_TYPE_STRING), word);
  emit_values(*resolve(signal->id, instance), bell.get(), 0, values.data(), nullptr);
  ring(0, word);
  EXPECT_EQ(trace(), "same copy");
}

using Staging = Emitting;

TEST_F(Staging, EachStageRunsInOrderAndTheHintNamesIt) {
  const auto note_stage = [&] {
    note(std::to_string(invocation_hint(instance)->run_type & kEveryStage));
  };
  define({.flags = kEveryStage, .class_closure = {closure_of({"class", note_stage})}});
  connect({"after", note_stage}, 0, true);
  connect({"normal", note_stage});
  add_hook({"hook", note_stage});
  EXPECT_EQ(rung(), "class 1 hook 1 normal 1 class 2 after 2 class 4");
  EXPECT_EQ(invocation_hint(instance), nullptr);
}

TEST_F(Staging, HandlersWithAndWithoutTheDetailRunInConnectionOrder) {
  define();
  for (const GQuark detail : {1, 0, 2, 0, 1, 1, 0})
    connect({std::to_string(detail)}, detail);
  EXPECT_EQ(rung(1), "1 0 0 1 1 0");
  EXPECT_EQ(rung(0), "0 0 0");
}

TEST_F(Staging, AnAccumulatorSeesEachResultAndCanEndTheEmission) {
  const GSignalAccumulator sum_to_five = [](GSignalInvocationHint*, GValue* total,
                                            const GValue* item, gpointer) -> gboolean {
    g_value_set_int(total, g_value_get_int(total) + g_value_get_int(item));
    return g_value_get_int(total) < 5;
  };
  define({.accumulator = sum_to_five, .result = G_TYPE_INT});
  for (const int number : {2, 4, 100})
    connect_plain([](gpointer, gpointer data) { return GPOINTER_TO_INT(data); },
                  GINT_TO_POINTER(number));
  int result = 0;
  ring(0, &result);
  EXPECT_EQ(result, 6);
}

TEST_F(Staging, AClassClosureAloneCostsTheInstanceNoRecord) {
  define({.flags = kEveryStage, .class_closure = {closure_of({"class"})}});
  EXPECT_EQ(rung(), "class class class");
  EXPECT_FALSE(has_record(bell.get()));
}

using Turns = Emitting;

TEST_F(Turns, AHandlerIsJudgedAtItsTurnAndANewOneWaitsForTheNextEmission) {
  define();
  HandlerId doomed = 0;
  HandlerId blocked = 0;
  connect({"a", once([&] {
             disconnect(doomed);
             EXPECT_EQ(block(instance, blocked), IdOutcome::done);
             connect({"new"});
           })});
  doomed = connect({"doomed"});
  blocked = connect({"blocked"});
  connect({"z"});
  EXPECT_EQ(rung(), "a ~doomed z");
  EXPECT_EQ(rung(), "a z new");
}

TEST_F(Turns, AnEmissionKeepsItsPlaceWhileTheListGrowsAndShrinksUnderIt) {
  define();
  std::vector<HandlerId> passing;
  const auto add_passing = [&](int count) {
    for (int i = 0; i < count; ++i)
      passing.push_back(connect_function(target(9), std::abort, nullptr, nullptr, false));
  };
  add_passing(10);
  connect({"a", [&] { add_passing(100); }});
  connect({"b", [&] {
             for (const HandlerId id : passing)
               disconnect(id);
           }});
  connect({"c"}, 1);
  connect({"d"});
  EXPECT_EQ(rung(1), "a b c d");
}

TEST_F(Turns, AHandlerThatRunsTwiceOverIsReleasedWhenTheOuterCallReturns) {
  define();
  HandlerId id = 0;
  int depth = 0;
  id = connect({"a", [&] {
                  ++depth == 1 ? ring() : disconnect(id);
                  note("returning");
                }});
  EXPECT_EQ(rung(), "a a returning returning ~a");
}

TEST_F(Turns, ASweepEndsTheEmissionsHandlersButNotTheRunningOne) {
  define();
  connect({"a", [&] {
             sweep(instance);
             note("returning");
           }});
  connect({"b"});
  EXPECT_EQ(rung(), "a ~b returning ~a");
}

TEST_F(Turns, AHandlersObjectIsReferencedForTheCall) {
  define();
  const Bell object(type);
  const auto note_references = [](gpointer, GObject* data) {
    note(std::to_string(data->ref_count));
  };
  connect_object(target(), G_CALLBACK(+note_references), object.object(), false);
  EXPECT_EQ(rung(), "2");
  EXPECT_EQ(object.references(), 1U);
}

using Control = Emitting;

TEST_F(Control, AStopSkipsAllButTheCleanup) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP,
          .class_closure = {closure_of({"class"})}});
  connect({"a", [&] { EXPECT_EQ(stop(), Stop::done); }});
  connect({"b"});
  connect({"after"}, 0, true);
  EXPECT_EQ(rung(), "a class");
}

TEST_F(Control, AStopIsRefusedOutsideAnEmissionForAnotherDetailAndInAHook) {
  define();
  EXPECT_EQ(stop(), Stop::no_emission);
  add_hook({"hook", [&] { EXPECT_EQ(stop(1), Stop::in_hook); }});
  connect({"a", [&] { EXPECT_EQ(stop(2), Stop::no_emission); }});
  connect({"b"});
  EXPECT_EQ(rung(1), "hook a b");
}

TEST_F(Control, ANestedEmissionThatMayNotRecurseRestartsTheOuterOne) {
  define({.flags = G_SIGNAL_NO_RECURSE});
  connect({"a"});
  connect({"b", once([&] {
             ring();
             note("returning");
           })});
  connect({"c"});
  EXPECT_EQ(rung(), "a b returning a b c");
}

TEST_F(Control, AnEmissionThatWasLeftByAJumpHoldsBackNoLaterOne) {
  define({.flags = G_SIGNAL_NO_RECURSE});
  // The thread's exit takes the abandoned emission back.
  std::thread([&] {
    static std::jmp_buf escape;
    static bool has_jumped = false;
    connect_plain([] {
      if (!std::exchange(has_jumped, true))
        std::longjmp(escape, 1);
      note("called");
    });
    has_jumped = false;
    (void)setjmp(escape);
    ring();
  }).join();
  EXPECT_EQ(trace(), "called");
  EXPECT_EQ(invocation_hint(instance), nullptr);
  g_object_unref(bell.object());  // For the emission that never ended.
}

TEST_F(Control, ChainingWorksInAClassClosureAndNowhereElse) {
  std::vector<Chained::Status> outcomes;
  const auto chain = [&] {
    GValue value;
    fill(value, type, word_of(bell.get()));
    outcomes.push_back(chain_up(instance, &value, nullptr).status);
  };
  define({.class_closure = {closure_of({"base", chain})}});
  ASSERT_TRUE(override_class_closure(*signal, type, {closure_of({"override", chain})}));
  connect({"handler", chain});
  chain();
  EXPECT_EQ(rung(), "handler override base");
  using enum Chained::Status;
  EXPECT_EQ(outcomes, (std::vector{no_emission, not_in_class_closure, done, done}));
}

// Another thread is inside the handler "a" from start() until finish().
class Elsewhere : public Emitting {
 protected:
  HandlerId start() {
    const HandlerId id = connect({"a", once([&] {
                                    entered_.count_down();
                                    may_return_.wait();
                                  })});
    connect({"b"});
    thread_ = std::thread([&] { ring(); });
    entered_.wait();
    return id;
  }
  std::string finish() {
    note("finishing");
    may_return_.count_down();
    thread_.join();
    return trace();
  }

 private:
  std::latch entered_{1};
  std::latch may_return_{1};
  std::thread thread_;
};

TEST_F(Elsewhere, ADisconnectDoesNotWaitAndLeavesTheReleaseToTheEmission) {
  define();
  disconnect(start());
  EXPECT_EQ(finish(), "a finishing ~a b");
}

TEST_F(Elsewhere, AWaitingDisconnectGivesUpAtItsDeadline) {
  define();
  const HandlerId id = start();
  EXPECT_EQ(disconnect_and_wait(instance, id, g_get_monotonic_time() + 1000), Waited::timed_out);
  EXPECT_EQ(finish(), "a finishing ~a b");
  EXPECT_EQ(disconnect_and_wait(instance, id, 0), Waited::no_such_handler);
}

TEST_F(Elsewhere, AnEmissionCanBeSeenAndStopped) {
  define();
  start();
  EXPECT_NE(invocation_hint(instance), nullptr);
  EXPECT_EQ(stop(), Stop::done);
  EXPECT_EQ(finish(), "a finishing");
}

TEST_F(Elsewhere, AnEmissionThatMayNotRecurseIsRestarted) {
  define({.flags = G_SIGNAL_NO_RECURSE});
  start();
  ring();
  EXPECT_EQ(finish(), "a finishing a b");
}

class Observing : public Emitting, public Observer {
 protected:
  bool allows_emissions = true;

 private:
  void connected(const HandlerDescription& /*handler*/) override { note("connected"); }
  void disconnected(const HandlerDescription& /*handler*/, Removal why, pid_t /*on*/) override {
    note(why == Removal::by_id ? "disconnected" : "removed");
  }
  void release_began(gulong /*id*/) override { note("release("); }
  void release_ended(gulong /*id*/) override { note(")"); }
  bool emission_began(const EmissionDescription& emission) override {
    token_ = emission.token;
    note("[");
    return allows_emissions;
  }
  void emission_ended(const EmissionDescription& /*emission*/) override { note("]"); }
  void handler_call_began(EmissionToken /*token*/, const HandlerDescription& /*handler*/) override {
    note("handler(");
  }
  void class_call_began(EmissionToken /*token*/, GCallback /*callback*/,
                        GClosure* /*closure*/) override {
    note("class(");
  }
  void hook_call_began(EmissionToken /*token*/, GSignalEmissionHook /*hook*/) override {
    note("hook(");
  }
  void call_ended(EmissionToken token) override { note(token == token_ ? ")" : "wrong token"); }

  EmissionToken token_{};
  Temporarily<Observer*> observing_{observer, this};
};

TEST_F(Observing, EveryKindOfEmissionAndEveryCallIsBracketed) {
  define();
  EXPECT_EQ(rung(), "[ ]");
  const HandlerId id = connect({"a"});
  EXPECT_EQ(rung(), "connected [ handler( a ) ]");
  add_hook({"h"});
  ASSERT_TRUE(override_class_closure(*signal, type, {closure_of({"c"})}));
  EXPECT_EQ(rung(), "[ hook( h ) handler( a ) class( c ) ]");
  disconnect(id);
  EXPECT_EQ(trace(), "disconnected release( ~a )");
}

TEST_F(Observing, ARefusedEmissionRunsNothingStoresZeroAndDoesNotEnd) {
  define({.result = G_TYPE_INT});
  connect_plain([] { return 7; });
  allows_emissions = false;
  int result = -1;
  ring(0, &result);
  EXPECT_EQ(result, 0);
  EXPECT_EQ(trace(), "connected [");
}

}  // namespace
}  // namespace gsig::test
