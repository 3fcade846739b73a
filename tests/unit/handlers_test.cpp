// The structures of src/handlers: a handler, the list and its indexes, a record, and their table.
#include <sys/mman.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include <algorithm>
#include <array>
#include <memory>
#include <random>
#include <set>
#include <thread>

#include "base/blankable.hpp"
#include "handlers/emitting_thread.hpp"
#include "handlers/handler_list.hpp"
#include "handlers/hazard.hpp"
#include "handlers/record_table.hpp"
#include "handlers/search_order.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

using Ids = std::vector<HandlerId>;

Handler handler_with(HandlerId id, Traits traits = {{1, 0}, false}, gpointer data = nullptr) {
  Handler handler;
  handler.traits = traits;
  handler.id = id;
  handler.data = data;
  handler.destroy = Listener::release;
  return handler;
}

Ids ids_of(const HandlerList& list, Topic topic) {
  Ids ids;
  list.for_each([&](const Handler& handler) {
    if (handler.traits.topic() == topic)
      ids.push_back(handler.id);
  });
  std::sort(ids.begin(), ids.end());
  return ids;
}

// As an emission finds them.
Ids listeners_after(HandlerId passed, HandlerList& list, Topic topic) {
  Ids ids;
  if (list.is_indexed()) {
    for (const bool after : {false, true}) {
      const std::ptrdiff_t before = std::ssize(ids);
      for (Cursor cursor = list.start_of(topic, after, passed);
           const Handler* handler = list.next_listener(cursor);)
        ids.push_back(handler->traits.is_after() == after ? HandlerId{handler->id} : 0);
      std::inplace_merge(ids.begin(), ids.begin() + before, ids.end());
    }
  } else {
    for (const Handler& handler : list.between(passed, Handler::kLastId))
      if (handler.traits.hears(topic))
        ids.push_back(handler.id);
  }
  return ids;
}

TEST(Handler, HoldsTheHighestIdSignalAndBlockCountAtOnce) {
  const Topic highest{Signal::kLastId, G_MAXUINT32};
  Handler handler = handler_with(
      Handler::kLastId, {highest, true, Handler::Form::closure, true, Handler::VaCall::impossible});
  EXPECT_TRUE(handler.traits.hears(highest));
  handler.set_blocks(Handler::kMostBlocks);
  EXPECT_EQ(HandlerId{handler.id}, (HandlerId{1} << 48) - 1);
  EXPECT_EQ(HandlerId{handler.blocks}, 65535U);
  EXPECT_EQ(handler.traits.topic(), (Topic{(1U << 24) - 1, G_MAXUINT32}));
  EXPECT_TRUE(handler.traits.is_after() && handler.traits.is_swapped() && handler.is_connected());
  EXPECT_EQ(handler.form(), Handler::Form::closure);
  EXPECT_EQ(handler.traits.va_call(), Handler::VaCall::impossible);
}

TEST(Handler, HearsItsOwnDetailOrWithoutOneEveryDetailOfItsSignal) {
  const Traits plain({1, 0}, false);
  const Traits detailed({1, 7}, false);
  EXPECT_TRUE(plain.hears({1, 0}) && plain.hears({1, 7}) && detailed.hears({1, 7}));
  EXPECT_FALSE(plain.hears({2, 0}) || detailed.hears({1, 0}) || detailed.hears({1, 8}));
}

TEST(Handler, HearsNothingWhileBlockedAndStaysDoomedWhenUnblocked) {
  Handler handler = handler_with(1);
  handler.set_blocks(1);
  EXPECT_FALSE(handler.traits.hears({1, 0}));
  handler.set_blocks(0);
  EXPECT_TRUE(handler.traits.hears({1, 0}));

  handler.set_blocks(1);
  handler.traits.set_state(Handler::State::doomed);
  handler.set_blocks(0);
  EXPECT_FALSE(handler.traits.hears({1, 0}) || handler.is_connected());
}

TEST(SearchOrder, GoesBySignalThenStageThenConnection) {
  SearchOrder order;
  order.add(handler_with(1, {{2, 0}, false}));
  order.add(handler_with(2, {{1, 0}, true}));
  order.add(handler_with(4, {{1, 0}, false}));
  order.add(handler_with(3, {{1, 9}, false}));
  Ids ids;
  for (const SearchOrder::Entry& entry : order.sorted())
    ids.push_back(entry.id);
  EXPECT_EQ(ids, (Ids{3, 4, 2, 1}));
}

// A few handlers are scanned and many are indexed, so each test runs at several lengths.
class HandlerLists : public testing::TestWithParam<HandlerId> {
 protected:
  ~HandlerLists() override { list.clear(); }

  void append(const Handler& handler) {
    list.append(handler);
    connected.push_back(handler);
  }

  void remove(std::size_t index) {
    list.remove(*list.find(connected[index].id));
    connected.erase(connected.begin() + static_cast<std::ptrdiff_t>(index));
  }

  template <typename Predicate>
  [[nodiscard]] Ids connected_ids(Predicate fits) const {
    Ids ids;
    for (const Handler& handler : connected)
      if (fits(handler))
        ids.push_back(handler.id);
    return ids;
  }

  HandlerList list;
  std::vector<Handler> connected;
};

INSTANTIATE_TEST_SUITE_P(, HandlerLists, testing::Values(1, 5, 20, 100),
                         testing::PrintToStringParamName());

TEST_P(HandlerLists, AnswerAsAPlainListWouldWhileTheyGrowAndShrink) {
  std::mt19937 random(GetParam());
  // Signals 1 and 17 share their bits in the list's filter.
  const auto any_topic = [&] {
    const std::array<guint, 3> signals{1, 2, 17};
    return Topic{signals[random() % 3], static_cast<GQuark>(random() % 3)};
  };
  bool growing = true;
  for (HandlerId step = 1; step <= 1500; ++step) {
    growing = connected.empty() || (growing && connected.size() < GetParam());
    if (connected.empty() || (random() % 4 != 0) == growing) {
      append(handler_with(step, {any_topic(), random() % 2 == 0}));
    } else {
      const std::size_t index = random() % connected.size();
      const HandlerId id = connected[index].id;
      remove(index);
      ASSERT_EQ(list.find(id), nullptr);
    }

    const Topic topic = any_topic();
    const auto has_topic = [&](const Handler& one) { return one.traits.topic() == topic; };
    ASSERT_EQ(ids_of(list, topic), connected_ids(has_topic)) << step;
    ASSERT_EQ(list.has(topic, true), !connected_ids(has_topic).empty());
    const auto has_signal = [&](const Handler& one) {
      return one.traits.signal_id() == topic.signal_id;
    };
    ASSERT_EQ(list.has_any(topic.signal_id), !connected_ids(has_signal).empty());
    const auto is_after = [&](const Handler& one) { return one.traits.is_after(); };
    ASSERT_TRUE(list.may_have_after_handlers() || connected_ids(is_after).empty());

    HandlerId passed = 0;
    const auto listens = [&](const Handler& one) {
      return one.id > passed && has_signal(one) && (has_topic(one) || one.traits.detail() == 0);
    };
    const Ids expected = connected_ids(listens);
    ASSERT_EQ(listeners_after(passed, list, topic), expected);
    const Listeners counted =
        list.is_indexed() ? list.look_up_listeners(topic) : list.scan_for_listeners(topic);
    ASSERT_EQ(counted.are_several, expected.size() > 1);
    ASSERT_EQ(counted.example != nullptr, !expected.empty());
    ASSERT_TRUE(counted.example == nullptr || listens(*counted.example));
    passed = step - random() % std::min<HandlerId>(step, 2 * GetParam());
    ASSERT_EQ(listeners_after(passed, list, topic), connected_ids(listens));
    ASSERT_EQ(list.empty(), connected.empty());
  }
}

TEST_P(HandlerLists, ADoomedHandlerIsFoundByItsIdAndInNoOtherWay) {
  for (HandlerId id = 1; id <= GetParam(); ++id)
    append(handler_with(id));
  list.doom_all();
  EXPECT_NE(list.find(GetParam()), nullptr);
  EXPECT_FALSE(list.empty());
  EXPECT_FALSE(list.has_any(1));

  append(handler_with(1000));
  EXPECT_EQ(ids_of(list, {1, 0}), Ids{1000});
}

TEST(HandlerList, HintsAtALoneHandlersObjectOrElseToTheArray) {
  HandlerList list;
  list.append(handler_with(1));
  EXPECT_EQ(list.prefetch_hint(), PrefetchHint());
  list.clear();

  GObject object{};
  list.append(handler_with(1, {{1, 0}, false, Handler::Form::object}, &object));
  EXPECT_EQ(list.prefetch_hint(), PrefetchHint(address_of(&object), sizeof object));
  list.append(handler_with(2));
  EXPECT_EQ(list.prefetch_hint(), PrefetchHint(address_of(list.all().data()), 4 * sizeof(Handler)));
  list.clear();
}

class Records : public testing::Test {
 protected:
  Records() {
    for (HandlerId id = 1; id <= 40; ++id)
      record.handlers.append(handler_with(id));
  }
  ~Records() override { record.handlers.clear(); }

  Emission& begin() {
    Emission& emission = *emissions_.emplace_back(new Emission{nullptr, nullptr});
    record.push(emission);
    return emission;
  }
  std::optional<Handler> remove(HandlerId id) { return record.remove(*record.handlers.find(id)); }

  Record record;

 private:
  std::vector<std::unique_ptr<Emission>> emissions_;
};

TEST_F(Records, EmissionsMayEndInAnyOrder) {
  Emission& oldest = begin();
  Emission& middle = begin();
  Emission& newest = begin();
  record.pop(middle);
  std::vector<const Emission*> listed;
  record.for_each_emission([&](const Emission& emission) { listed.push_back(&emission); });
  EXPECT_EQ(listed, (std::vector<const Emission*>{&newest, &oldest}));
}

TEST_F(Records, ConnectingAndDisconnectingMarkEveryEmissionAsDirty) {
  Emission& outer = begin();
  Emission& inner = begin();
  EXPECT_TRUE(remove(1));
  EXPECT_TRUE(std::exchange(outer.is_dirty, false) && std::exchange(inner.is_dirty, false));
  record.add(handler_with(50));
  EXPECT_TRUE(outer.is_dirty && inner.is_dirty);
}

TEST_F(Records, APlaceStaysOnTheNextConnectedHandlerUntilTheListIsIndexedAnew) {
  Emission& emission = begin();
  emission.progress.cursor = record.handlers.start_of({1, 0}, false, 5);
  HandlerId id = 1;
  for (; remove(id) && emission.progress.cursor; ++id) {
    Cursor cursor = *emission.progress.cursor;
    ASSERT_EQ(HandlerId{record.handlers.next_listener(cursor)->id}, std::max<HandlerId>(6, id + 1));
  }
  EXPECT_EQ(id, 21U);

  emission.progress.cursor = record.handlers.start_of({1, 0}, false);
  record.doom_all();
  EXPECT_FALSE(emission.progress.cursor);
}

TEST_F(Records, AnEmissionEndsBeforeTheFirstHandlerThatIsConnectedDuringIt) {
  Emission& emission = begin();
  emission.progress.newest_handler = Handler::kLastId;
  record.add(handler_with(50));
  record.add(handler_with(60));
  EXPECT_EQ(emission.progress.newest_handler, 49U);
}

TEST_F(Records, TheReleaseOfARunningHandlerGoesToItsEmissionAndAnyOtherToTheCaller) {
  Emission& emission = begin();
  emission.handler.id = 2;
  begin().handler.id = 3;
  EXPECT_TRUE(remove(1));
  EXPECT_FALSE(remove(2));
  EXPECT_EQ(HandlerId{emission.deferred.handler_to_release.value_or(Handler{}).id}, 2U);
}

// The keys have few homes and few tags, at both ends of the array, so that runs meet and wrap.
TEST(RecordSlots, KeepEachRecordAndItsHintThroughCollisionsGrowthAndErasure) {
  static RecordSlots slots;
  static RecordSlots::ReadView view;
  std::vector<Record> all(2400);
  std::vector<bool> is_listed(all.size());
  std::vector<PrefetchHint> hints(all.size());
  const auto key_of = [](std::size_t i) {
    return static_cast<RecordSlots::Key>((i % 199 - 99) << 22 | i % 3);
  };
  std::mt19937 random(all.size());
  bool was_large = false;
  for (int step = 0; step < 3 * std::ssize(all); ++step) {
    // They all come, then come and go at random, and then all go.
    const bool is_random = step / all.size() == 1;
    const std::size_t changed = (is_random ? random() : step) % all.size();
    if (step / all.size() == 2 && !is_listed[changed])
      continue;
    was_large = was_large || view.is_large();
    if (is_listed[changed])
      slots.erase(key_of(changed), all[changed], view);
    else
      slots.insert(key_of(changed), all[changed], view);
    if (!is_listed[changed] && view.is_large())
      slots.set_prefetch_hint(key_of(changed), all[changed],
                              hints[changed] = PrefetchHint(step * kCacheLine, 1), view);
    is_listed[changed].flip();
    for (std::size_t i = step % 200; i < all.size(); i += 200) {
      const auto is_it = [&](const Record& record) { return &record == &all[i]; };
      ASSERT_EQ(view.search(key_of(i), is_it), is_listed[i] ? &all[i] : nullptr) << step;
      ASSERT_TRUE(!is_listed[i] || !view.is_large() ||
                  slots.hint_of(key_of(i), all[i]) == hints[i]);
    }
  }
  EXPECT_TRUE(was_large && !view.is_large());
}

class RecordStocks : public testing::Test {
 protected:
  RecordStocks() {
    std::generate(taken.begin(), taken.end(), [&] { return &stock->take(); });
  }

  void give_all_back() {
    for (Record* record : taken)
      stock->give_back(*record);
  }
  static bool is_resident(const Record* record) {
    unsigned char state = 0;
    EXPECT_EQ(mincore(reinterpret_cast<void*>(address_of(record) & ~(page_size() - 1)), 1, &state),
              0);
    return (state & 1) != 0;
  }

  static inline std::array<RecordStock, 4> stocks;  // A stock is never freed.
  static inline std::size_t stocks_used = 0;
  RecordStock* stock = &stocks.at(stocks_used++ % stocks.size());
  const std::size_t per_page = page_size() / sizeof(Record) - 1;
  std::vector<Record*> taken{20 * per_page};
};

TEST_F(RecordStocks, AllButOnePageGoBackAndAreUsedAgain) {
  const std::set<const Record*> first(taken.begin(), taken.end());
  ASSERT_EQ(first.size(), taken.size());
  std::shuffle(taken.begin(), taken.end(), std::mt19937(taken.size()));
  give_all_back();
  EXPECT_EQ(std::count_if(taken.begin(), taken.end(), is_resident), static_cast<long>(per_page));
  for (std::size_t i = 0; i < taken.size(); ++i) {
    const Record& record = stock->take();
    ASSERT_TRUE(first.contains(&record) && record.is_idle() && record.instance() == nullptr);
  }
}

TEST_F(RecordStocks, APageStaysWhileAnotherThreadHasAHazardOnIt) {
  const Hazard hazard(*taken[0]);
  std::thread([&] { give_all_back(); }).join();
  EXPECT_TRUE(is_resident(taken[0]));
  EXPECT_FALSE(is_resident(taken[per_page]));
}

TEST_F(RecordStocks, AStalePointerIntoABlankPageLocksNothing) {
  give_all_back();
  const GTypeInstance instance{};
  EXPECT_FALSE(RecordTable::lock_if_of(taken[0], &instance, LockHolder::current()));
  const BiasedLock as_new;
  EXPECT_EQ(std::memcmp(static_cast<const void*>(taken[0]), static_cast<const void*>(&as_new),
                        sizeof as_new),
            0);
}

#ifdef __SANITIZE_ADDRESS__
TEST_F(RecordStocks, WhatOnlyARecordPointsToIsNoLeak) {
  // On a thread of its own, so that no pointer stays behind on a stack.
  std::thread([&] {
    Handler handler;
    handler.traits = Traits({1, 0}, false);
    handler.data = g_malloc(1);
    taken[0]->handlers.append(handler);
  }).join();
  EXPECT_EQ(__lsan_do_recoverable_leak_check(), 0);
}
#endif

// To the table an instance is only an address.
class RecordTables : public testing::Test {
 protected:
  static void create(GTypeInstance& instance) {
    records.lock_or_create(&instance)->handlers.append(handler_with(address_of(&instance) % 9973));
  }
  static void give_up(GTypeInstance& instance) {
    LockedRecord record = records.lock(&instance);
    record->handlers.clear();
    records.unlock_and_trim(std::move(record));
  }
  static bool has_its_record(GTypeInstance& instance) {
    const LockedRecord record = records.lock(&instance);
    return record && record->instance() == &instance &&
           record->handlers.all().back().id == address_of(&instance) % 9973;
  }

  std::vector<GTypeInstance> instances{12000};
};

TEST_F(RecordTables, EachInstanceKeepsItsRecordWhileOthersComeAndGo) {
  for (GTypeInstance& instance : instances) {
    ASSERT_FALSE(records.lock(&instance));
    create(instance);
  }
  const Vector<GTypeInstance*> listed = records.all_instances();
  const std::multiset<GTypeInstance*> all(listed.begin(), listed.end());
  for (GTypeInstance& instance : instances) {
    ASSERT_EQ(all.count(&instance), 1U);
    ASSERT_TRUE(has_its_record(instance));
    give_up(instance);
    ASSERT_FALSE(records.lock(&instance));
  }
}

TEST_F(RecordTables, LookingForAnInstanceEndsNoBiasOfOthersThatHaveItsTag) {
  const std::span mine = std::span(instances).first(instances.size() / 2);
  std::for_each(mine.begin(), mine.end(), create);
  for (unsigned turn = 0; turn <= BiasedLock::kTurnsWithoutToken; ++turn)
    ASSERT_TRUE(has_its_record(mine[turn % mine.size()]));
  ASSERT_TRUE(std::all_of(mine.begin(), mine.end(), has_its_record));
  const BiasToken token = LockHolder::current().token;

  std::thread([] {
    std::vector<GTypeInstance> strangers(50'000);
    for (GTypeInstance& stranger : strangers)
      ASSERT_FALSE(records.lock(&stranger));
  }).join();
  EXPECT_EQ(LockHolder::current().token, token);
  std::for_each(mine.begin(), mine.end(), give_up);
}

TEST_F(RecordTables, ARecordIsKeptWhileItHasAHandlerOrAnEmission) {
  GTypeInstance& instance = instances[0];
  const auto survives_trimming = [&] {
    records.unlock_and_trim(records.lock(&instance));
    return static_cast<bool>(records.lock(&instance));
  };
  create(instance);
  EXPECT_TRUE(survives_trimming());

  Emission& emission = EmittingThread::current().begin(records.lock(&instance), &instance, {1, 0});
  records.lock(&instance)->handlers.clear();
  ASSERT_TRUE(survives_trimming());

  EmittingThread::current().end(records.lock(&instance), emission);
  EXPECT_FALSE(survives_trimming());
}

TEST_F(RecordTables, ARecordThatWasGivenUpIsUsedAgain) {
  std::set<const Record*> used;
  for (GTypeInstance& instance : instances) {
    create(instance);
    used.insert(&*records.lock(&instance));
    give_up(instance);
  }
  EXPECT_LT(used.size(), instances.size() / 10);
}

TEST_F(RecordTables, ASearchMissesNothingWhileAnotherThreadChangesTheTable) {
  const std::span kept = std::span(instances).first(200);
  const std::span passing = std::span(instances).subspan(kept.size());
  for (GTypeInstance& instance : kept)
    create(instance);

  std::atomic<bool> done{false};
  std::thread changer([&] {
    for (int round = 0; round < 3; ++round) {
      for (GTypeInstance& instance : passing)
        create(instance);
      std::for_each(passing.begin(), passing.end(), give_up);
    }
    done = true;
  });
  bool found_all = true;
  do
    found_all = found_all && std::all_of(kept.begin(), kept.end(), has_its_record);
  while (!done);
  changer.join();
  EXPECT_TRUE(found_all);
  std::for_each(kept.begin(), kept.end(), give_up);
}

}  // namespace
}  // namespace gsig::test
