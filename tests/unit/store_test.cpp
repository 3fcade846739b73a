// The operations of src/handlers: connecting, blocking, matching, sweeping, and watches.
#include "handlers/store.hpp"

#include <csetjmp>
#include <random>

#include "handlers/matching.hpp"
#include "registry/registry.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

class Store : public CoreTest {
 protected:
  using CoreTest::connect;
  HandlerId connect(Listener made) { return connect(plain, std::move(made)); }
  IdOutcome disconnect(HandlerId id) { return gsig::disconnect(instance, id); }
  bool is_connected(HandlerId id) { return gsig::is_connected(instance, id); }

  const Instance instance = bell.instance();
  const Signal& signal = define(type);
  const ConnectTarget plain{instance, signal, 0, false};
  const ConnectTarget detailed{instance, signal, 7, false};
  const ConnectTarget after{instance, signal, 0, true};
};

TEST_F(Store, IdsRiseByOneAcrossInstancesAndWorkOnlyOnTheirOwn) {
  const Bell other(type);
  const HandlerId first = connect({"a"});
  EXPECT_EQ(connect({other.instance(), signal, 0, false}, {"b"}), first + 1);
  EXPECT_EQ(next_handler_id(), first + 2);
  EXPECT_EQ(disconnect(first + 1), IdOutcome::no_such_handler);
  EXPECT_EQ(block(other.instance(), first), IdOutcome::no_such_handler);
}

TEST_F(Store, AHandlerIsReleasedOnceAfterItHasVanished) {
  HandlerId id = 0;
  id = connect({.label = "a", .on_release = [&] { EXPECT_FALSE(is_connected(id)); }});
  EXPECT_TRUE(is_connected(id));
  EXPECT_EQ(disconnect(id), IdOutcome::done);
  EXPECT_EQ(disconnect(id), IdOutcome::no_such_handler);
  EXPECT_EQ(trace(), "~a");
}

TEST_F(Store, AnInstanceWithoutHandlersCostsNoRecord) {
  EXPECT_FALSE(is_connected(1));
  EXPECT_FALSE(has_handler(instance, signal.id, 0, true));
  EXPECT_EQ(unblock(instance, 1), IdOutcome::no_such_handler);
  EXPECT_FALSE(has_record(bell.get()));

  connect({"a"});
  sweep(instance);
  EXPECT_FALSE(has_record(bell.get()));
}

TEST_F(Store, AHandlerIsPendingForExactlyItsDetailAndWhileBlockedOnlyOnRequest) {
  const HandlerId id = connect(detailed, {"a"});
  EXPECT_TRUE(has_handler(instance, signal.id, detailed.detail, false));
  EXPECT_FALSE(has_handler(instance, signal.id, 0, false));
  ASSERT_EQ(block(instance, id), IdOutcome::done);
  EXPECT_FALSE(has_handler(instance, signal.id, detailed.detail, false));
  EXPECT_TRUE(has_handler(instance, signal.id, detailed.detail, true));
}

TEST_F(Store, ListingDescribesEachFormOfHandlerInSearchOrder) {
  const Bell object(type);
  GClosure* closure = closure_of({"closure"});
  const HandlerId last = connect(after, {"function"});
  connect_closure(detailed, closure);
  connect_object(plain, G_CALLBACK(Listener::call), object.object(), true);

  const Vector<HandlerDescription> listed = list_handlers(instance);
  ASSERT_EQ(listed.size(), 3U);
  EXPECT_EQ(listed[0].origin, HandlerOrigin::closure);
  EXPECT_EQ(listed[0].closure, closure);
  EXPECT_EQ(listed[0].detail, detailed.detail);
  EXPECT_EQ(listed[1].origin, HandlerOrigin::object);
  EXPECT_EQ(listed[1].data, object.object());
  EXPECT_TRUE(listed[1].swapped);
  EXPECT_EQ(listed[2].id, last);
  EXPECT_EQ(listed[2].destroy, &Listener::release);
  EXPECT_TRUE(listed[2].after);
}

using Limits = Store;

TEST_F(Limits, TheLastHandlerIdWorksAndTheNextConnectionGetsACriticalThatNamesIt) {
  const HandlerId usual = next_handler_id();
  set_next_handler_id(Handler::kLastId);
  EXPECT_EQ(connect({"last"}), Handler::kLastId);
  EXPECT_TRUE(is_connected(Handler::kLastId));
  EXPECT_EQ(logged(), "");

  const std::string critical =
      "GLib-GObject critical: FILE:LINE: "
      "libgsignal's limit of 281474976710655 handler ids is reached\n";
  GClosure* closure = closure_of({"closure"});
  EXPECT_EQ(connect({"refused"}), 0U);
  EXPECT_EQ(connect_closure(plain, closure), 0U);
  EXPECT_EQ(logged(), critical + critical);
  EXPECT_EQ(trace(), "");

  g_closure_sink(closure);
  sweep(instance);
  EXPECT_EQ(trace(), "~closure ~last");
  set_next_handler_id(usual);
}

TEST_F(Limits, AnIdBeyondTheLastNamesNoHandler) {
  const HandlerId id = connect({"a"});
  EXPECT_EQ(disconnect(id + Handler::kLastId + 1), IdOutcome::no_such_handler);
}

TEST_F(Limits, BlocksAreCountedUpTo65535AndOneMoreChangesNothing) {
  const HandlerId id = connect({"a"});
  int blocks = 0;
  while (blocks <= G_MAXUINT16 && block(instance, id) == IdOutcome::done)
    ++blocks;
  EXPECT_EQ(blocks, G_MAXUINT16);
  EXPECT_EQ(block(instance, id), IdOutcome::too_many_blocks);
  while (blocks >= 0 && unblock(instance, id) == IdOutcome::done)
    --blocks;
  EXPECT_EQ(blocks, 0);
  EXPECT_EQ(unblock(instance, id), IdOutcome::not_blocked);
}

using Sweeps = Store;

TEST_F(Sweeps, ReleaseInSearchOrder) {
  connect({instance, define(type, {.name = "later"}), 0, false}, {"later"});
  connect(after, {"after"});
  connect(detailed, {"a"});
  connect({"b"});
  sweep(instance);
  EXPECT_EQ(trace(), "~a ~b ~after ~later");
}

TEST_F(Sweeps, ANotifierMayDisconnectAHandlerThatIsStillWaiting) {
  HandlerId waiting = 0;
  const auto disconnect_waiting = [&] {
    EXPECT_FALSE(has_handler(instance, signal.id, 0, true));
    EXPECT_EQ(disconnect(waiting), IdOutcome::done);
  };
  connect({.label = "a", .on_release = disconnect_waiting});
  connect({"b"});
  waiting = connect({"c"});
  sweep(instance);
  EXPECT_EQ(trace(), "~a ~c ~b");
}

TEST_F(Sweeps, AHandlerThatANotifierConnectsSurvives) {
  HandlerId late = 0;
  connect({.label = "a", .on_release = [&] { late = connect({"late"}); }});
  sweep(instance);
  EXPECT_EQ(trace(), "~a");
  EXPECT_TRUE(is_connected(late));
}

TEST_F(Sweeps, WhatADeadInstanceLeftIsHiddenFromItsSuccessorAndReleasedAtItsFirstConnection) {
  GObject reborn = *bell.object();
  const ConnectTarget target{{&reborn.g_type_instance, true}, signal, 0, false};
  const HandlerId stale = connect(target, {"stale"});
  std::memcpy(&reborn, bell.object(), sizeof reborn);

  EXPECT_FALSE(gsig::is_connected(target.instance, stale));
  connect(target, {"fresh"});
  EXPECT_EQ(trace(), "~stale");
  sweep(target.instance);
  EXPECT_EQ(trace(), "~fresh");
}

class Matching : public Store {
 protected:
  Criteria matching(guint mask, gpointer data = nullptr) {
    return {static_cast<GSignalMatchType>(mask),         signal.id, detailed.detail, nullptr,
            as_marshal_data(G_CALLBACK(Listener::call)), data};
  }
  static std::vector<HandlerId> ids_of(SearchOrder found) {
    std::vector<HandlerId> ids;
    for (const SearchOrder::Entry& entry : found.sorted())
      ids.push_back(entry.id);
    return ids;
  }
};

TEST_F(Matching, EverySelectedCriterionMustHold) {
  Listener* shared = listener({"shared"});
  const auto add = [&](const ConnectTarget& target, GCallback function, gpointer data) {
    return connect_function(target, function, data, nullptr, false);
  };
  const GCallback call = G_CALLBACK(Listener::call);
  const HandlerId all = add(detailed, call, shared);
  const HandlerId no_detail = add(plain, call, shared);
  const HandlerId no_function = add(detailed, G_CALLBACK(g_free), shared);
  const HandlerId no_data = add(detailed, call, nullptr);
  const HandlerId blocked = add(detailed, call, shared);
  const HandlerId no_signal =
      add({instance, define(type, {.name = "other"}), detailed.detail, false}, call, shared);
  ASSERT_EQ(block(instance, blocked), IdOutcome::done);

  const auto without = [&](guint criterion) {
    const guint mask = G_SIGNAL_MATCH_MASK & ~G_SIGNAL_MATCH_CLOSURE & ~criterion;
    return ids_of(all_matches(instance, matching(mask, shared)));
  };
  EXPECT_EQ(without(0), std::vector{all});
  EXPECT_EQ(without(G_SIGNAL_MATCH_DETAIL), (std::vector{all, no_detail}));
  EXPECT_EQ(without(G_SIGNAL_MATCH_FUNC), (std::vector{all, no_function}));
  EXPECT_EQ(without(G_SIGNAL_MATCH_DATA), (std::vector{all, no_data}));
  EXPECT_EQ(without(G_SIGNAL_MATCH_UNBLOCKED), (std::vector{all, blocked}));
  EXPECT_EQ(without(G_SIGNAL_MATCH_ID), (std::vector{all, no_signal}));
}

TEST_F(Matching, ANullClosureMatchesNoHandlerNotEvenOneWithoutAClosure) {
  connect({"function"});
  Criteria criteria = matching(G_SIGNAL_MATCH_CLOSURE);
  EXPECT_EQ(first_match(instance, criteria), 0U);
  criteria.closure = closure_of({"closure"});
  const HandlerId id = connect_closure(plain, criteria.closure);
  EXPECT_EQ(first_match(instance, criteria), id);
}

TEST_F(Matching, TheFirstMatchIsTheFirstInSearchOrder) {
  connect(after, {"after"});
  const HandlerId first = connect({"a"});
  connect({"b"});
  EXPECT_EQ(first_match(instance, matching(G_SIGNAL_MATCH_FUNC)), first);
}

// The list grows long, gets its index by data, and shrinks again. Some data and details are rare.
TEST_F(Matching, EveryMaskAnswersAsAPlainListWould) {
  std::mt19937 random(G_SIGNAL_MATCH_MASK);
  const auto skewed = [&] { return random() % 2 == 0 ? 0 : random() % 60; };
  const std::array signals{&signal, &std::as_const(define(type, {.name = "other"}))};
  const std::array functions{G_CALLBACK(Listener::call), G_CALLBACK(g_free)};
  std::vector<HandlerDescription> all;
  const auto add = [&] {
    const ConnectTarget target{instance, *signals.at(random() % 2), static_cast<GQuark>(skewed()),
                               random() % 8 == 0};
    HandlerDescription one{.signal_id = target.signal.id,
                           .detail = target.detail,
                           .callback = functions.at(random() % 2),
                           .data = GSIZE_TO_POINTER(skewed()),
                           .after = target.after};
    if (random() % 64 == 0) {
      one.closure = g_cclosure_new(one.callback, &one, nullptr);
      one.id = connect_closure(target, one.closure);
      one.closure->data = one.data;  // A closure is found by the data that it has now.
    } else {
      one.id = connect_function(target, one.callback, one.data, nullptr, false);
    }
    one.blocks = random() % 4 == 0 && block(instance, one.id) == IdOutcome::done ? 1 : 0;
    const auto is_before = [](const HandlerDescription& a, const HandlerDescription& b) {
      return std::tie(a.signal_id, a.after) < std::tie(b.signal_id, b.after);
    };
    all.insert(std::upper_bound(all.begin(), all.end(), one, is_before), one);
  };

  for (int step = 0; step < 2000; ++step) {
    if (all.empty() || random() % 8 < (step % 1000 < 500 ? 6U : 2U)) {
      add();
    } else {
      const auto gone = all.begin() + static_cast<std::ptrdiff_t>(random() % all.size());
      ASSERT_EQ(disconnect(gone->id), IdOutcome::done);
      all.erase(gone);
      continue;
    }
    const HandlerDescription& like = all[random() % all.size()];
    const guint mask = 1 + random() % G_SIGNAL_MATCH_MASK;
    std::vector<HandlerId> expected;
    for (const HandlerDescription& one : all) {
      const guint same =
          (one.signal_id == like.signal_id ? G_SIGNAL_MATCH_ID : 0) |
          (one.detail == like.detail ? G_SIGNAL_MATCH_DETAIL : 0) |
          (one.closure != nullptr && one.closure == like.closure ? G_SIGNAL_MATCH_CLOSURE : 0) |
          (one.callback == like.callback ? G_SIGNAL_MATCH_FUNC : 0) |
          (one.data == like.data ? G_SIGNAL_MATCH_DATA : 0) |
          (one.blocks == 0 ? G_SIGNAL_MATCH_UNBLOCKED : 0);
      if ((mask & ~same) == 0)
        expected.push_back(one.id);
    }
    const Criteria criteria{
        mask, like.signal_id, like.detail, like.closure, as_marshal_data(like.callback), like.data};
    ASSERT_EQ(ids_of(all_matches(instance, criteria)), expected) << step;
    ASSERT_EQ(first_match(instance, criteria), expected.empty() ? 0 : expected[0]) << step;
  }
}

TEST_F(Matching, MatchesAreReleasedFromTheLastEvenIfANotifierDisconnectsOneSooner) {
  const HandlerId first = connect({"a"});
  connect({"b"});
  connect({.label = "c", .on_release = [&] { EXPECT_EQ(disconnect(first), IdOutcome::done); }});
  EXPECT_EQ(disconnect_matches(instance, matching(G_SIGNAL_MATCH_FUNC)), 3U);
  EXPECT_EQ(trace(), "~c ~b ~a");
}

[[gnu::noinline]] void overwrite_stack() {
  std::array<volatile char, 16 * 1024> bytes;
  std::fill(bytes.begin(), bytes.end(), '\x55');
}

TEST_F(Matching, ANotifierThatJumpsOutOfARemovalHarmsNoLaterOne) {
  static std::jmp_buf escape;
  const GClosureNotify jump = [](gpointer, GClosure*) { std::longjmp(escape, 1); };
  connect_function(plain, G_CALLBACK(Listener::call), nullptr, nullptr, false);
  connect_function(plain, G_CALLBACK(Listener::call), nullptr, jump, false);
  if (setjmp(escape) == 0)
    disconnect_matches(instance, matching(G_SIGNAL_MATCH_FUNC));
  overwrite_stack();

  EXPECT_EQ(disconnect(connect({"later"})), IdOutcome::done);
  EXPECT_EQ(trace(), "~later");
}

TEST_F(Matching, DataCanBeDisconnectedFromEveryInstanceAtOnce) {
  const Bell other(type);
  Listener* shared = listener({"shared"});
  for (const Instance each : {instance, other.instance()})
    connect_function({each, signal, 0, false}, G_CALLBACK(Listener::call), shared,
                     Listener::release, false);
  connect({"kept"});
  EXPECT_EQ(disconnect_everywhere(shared), 2U);
  EXPECT_EQ(trace(), "~shared ~shared");
}

// Nothing sweeps a param spec, so a record that stayed would stay for good.
class Unswept : public CoreTest {
 protected:
  ~Unswept() override { g_param_spec_unref(param); }

  static const Signal& param_signal() {
    static const Signal& signal = define(G_TYPE_PARAM);
    return signal;
  }

  GParamSpec* param = g_param_spec_boolean("p", nullptr, nullptr, FALSE, G_PARAM_READABLE);
  const ConnectTarget target{{&param->g_type_instance, false}, param_signal(), 0, false};
};

TEST_F(Unswept, AnInstanceGivesUpItsRecordWhenItsLastHandlerIsDisconnected) {
  const HandlerId id = connect(target, {"a"});
  EXPECT_TRUE(has_record(target.instance.get()));
  EXPECT_EQ(disconnect(target.instance, id), IdOutcome::done);
  EXPECT_FALSE(has_record(target.instance.get()));
}

TEST_F(Unswept, AnInstanceGivesUpItsRecordWhenItsLastHandlerIsMatched) {
  connect(target, {"a"});
  const Criteria all{G_SIGNAL_MATCH_ID, target.signal.id, 0, nullptr, nullptr, nullptr};
  EXPECT_EQ(disconnect_matches(target.instance, all), 1U);
  EXPECT_FALSE(has_record(target.instance.get()));
}

TEST_F(Unswept, AnInstanceGivesUpItsRecordWhenItsLastClosureIsInvalidated) {
  GClosure* closure = closure_of({"closure"});
  connect_closure(target, closure);
  g_closure_invalidate(closure);
  EXPECT_FALSE(has_record(target.instance.get()));
}

using Watches = Store;

TEST_F(Watches, AClosureIsSunkAndLivesUntilItsLastHandlerGoes) {
  GClosure* closure = closure_of({"closure"});
  const HandlerId first = connect_closure(plain, closure);
  const HandlerId second = connect_closure(after, closure);
  EXPECT_EQ(closure->marshal, signal.plan.marshaller);
  ASSERT_EQ(disconnect(first), IdOutcome::done);
  EXPECT_EQ(trace(), "");
  ASSERT_EQ(disconnect(second), IdOutcome::done);
  EXPECT_EQ(trace(), "~closure");
}

TEST_F(Watches, AClosuresOwnInvalidationNotifiersRunWhenItsLastHandlerGoes) {
  const GClosureNotify count = [](gpointer calls, GClosure*) { ++*static_cast<int*>(calls); };
  for (const bool has_later_one : {false, true}) {
    int calls = 0;
    GClosure* closure = closure_of({"closure"});
    g_closure_add_invalidate_notifier(closure, &calls, count);
    const HandlerId id = connect_closure(plain, closure);
    if (has_later_one)
      g_closure_add_invalidate_notifier(closure, &calls, count);
    ASSERT_EQ(disconnect(id), IdOutcome::done);
    EXPECT_EQ(calls, has_later_one ? 2 : 1);
  }
}

TEST_F(Watches, AClosureThatOutlivesItsHandlersCanBeConnectedAgain) {
  GClosure* closure = g_closure_ref(closure_of({"closure"}));
  for (int round = 0; round < 300; ++round)
    ASSERT_EQ(disconnect(connect_closure(plain, closure)), IdOutcome::done);
  const HandlerId id = connect_closure(plain, closure);
  g_closure_invalidate(closure);
  EXPECT_FALSE(is_connected(id));
  EXPECT_EQ(trace(), "");
  g_closure_unref(closure);
  EXPECT_EQ(trace(), "~closure");
}

TEST_F(Watches, InvalidationEndsMoreHandlersThanAClosureCanCountReferences) {
  const Bell other(type);
  GClosure* closure = closure_of({"closure"});
  for (int i = 0; i < 1 << 14; ++i)
    for (const Instance each : {instance, other.instance()})
      connect_closure({each, signal, 0, false}, closure);
  g_closure_invalidate(closure);
  EXPECT_TRUE(list_handlers(instance).empty());
  EXPECT_TRUE(list_handlers(other.instance()).empty());
  EXPECT_EQ(trace(), "~closure");
}

TEST_F(Watches, AnInvalidClosureCanBeConnectedAndDisconnected) {
  GClosure* closure = closure_of({"closure"});
  g_closure_invalidate(closure);
  EXPECT_EQ(disconnect(connect_closure(plain, closure)), IdOutcome::done);
  EXPECT_EQ(trace(), "~closure");
}

TEST_F(Watches, AnObjectIsNotReferencedAndEachDisposalEndsItsHandlers) {
  const Bell object(type);
  for (int round = 0; round < 2; ++round) {
    for (int i = 0; i < 300; ++i)
      connect_object(plain, G_CALLBACK(Listener::call), object.object(), false);
    EXPECT_EQ(object.references(), 1U);
    EXPECT_EQ(list_handlers(instance).size(), 300U);
    g_object_run_dispose(object.object());
    EXPECT_TRUE(list_handlers(instance).empty());
  }
}

TEST_F(Watches, AnObjectMayOutliveAnInstanceWhoseHandlerWatchedIt) {
  const Bell object(type);
  const HandlerId id = connect_object(plain, G_CALLBACK(Listener::call), object.object(), false);
  {
    const Bell brief(type);
    connect_object({brief.instance(), signal, 0, false}, G_CALLBACK(Listener::call),
                   object.object(), false);
  }
  EXPECT_TRUE(is_connected(id));
  g_object_run_dispose(object.object());
  EXPECT_FALSE(is_connected(id));
}

}  // namespace
}  // namespace gsig::test
