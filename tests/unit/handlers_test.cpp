// The structures of src/handlers: a handler, the list and its indexes, a record, and their table.
#include <algorithm>
#include <array>
#include <memory>
#include <random>
#include <set>
#include <thread>

#include "handlers/emitter.hpp"
#include "handlers/handler_list.hpp"
#include "handlers/record_table.hpp"
#include "handlers/search_order.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

using Ids = std::vector<HandlerId>;

Handler handler_with(HandlerId id, Chain chain = {1, 0, false}, gpointer data = nullptr) {
  Handler handler;
  handler.id = id;
  handler.rank = chain.rank();
  handler.detail = chain.detail;
  handler.data = data;
  handler.destroy = Listener::release;
  return handler;
}

Ids ids_in(const HandlerList& list, Chain chain) {
  Ids ids;
  for (Position position = list.first_of(chain); position != kNowhere;
       position = list[position].next)
    ids.push_back(list[position].id);
  return ids;
}

TEST(Handler, HoldsTheHighestIdSignalAndBlockCountAtOnce) {
  Handler handler = handler_with(Handler::kLastId, {Signal::kLastId, G_MAXUINT32, true});
  handler.blocks = Handler::kMostBlocks;
  EXPECT_EQ(HandlerId{handler.id}, (HandlerId{1} << 48) - 1);
  EXPECT_EQ(HandlerId{handler.blocks}, 65535U);
  EXPECT_EQ(handler.signal_id(), (1U << 24) - 1);
  EXPECT_TRUE(handler.is_in({Signal::kLastId, G_MAXUINT32, true}));
  EXPECT_FALSE(handler.is_in({Signal::kLastId, G_MAXUINT32, false}));
}

TEST(SearchOrder, GoesBySignalThenStageThenConnection) {
  SearchOrder order;
  order.add(handler_with(1, {2, 0, false}));
  order.add(handler_with(2, {1, 0, true}));
  order.add(handler_with(4, {1, 0, false}));
  order.add(handler_with(3, {1, 9, false}));
  Ids ids;
  for (const SearchOrder::Entry& entry : order.sorted())
    ids.push_back(entry.id);
  EXPECT_EQ(ids, (Ids{3, 4, 2, 1}));
}

// A short list is scanned and a long one indexed, so each test runs at several lengths.
class HandlerLists : public testing::TestWithParam<HandlerId> {
 protected:
  ~HandlerLists() override { list.clear(); }

  void append(const Handler& handler) {
    list.append(handler);
    connected.push_back(handler);
  }

  void remove(std::size_t index) {
    list.remove(list.find(connected[index].id));
    connected.erase(connected.begin() + static_cast<std::ptrdiff_t>(index));
    if (list.wants_compaction()) {
      list.plan_compaction();
      list.compact();
    }
  }

  template <typename Predicate>
  [[nodiscard]] Ids connected_ids(Predicate fits) const {
    Ids ids;
    for (const Handler& handler : connected)
      if (fits(handler))
        ids.push_back(handler.id);
    return ids;
  }

  [[nodiscard]] Ids ids_with(gconstpointer data) const {
    Ids ids;
    list.for_each_candidate_with(data, [&](const Handler& handler) {
      if (handler.current_data() == data)
        ids.push_back(handler.id);
    });
    std::sort(ids.begin(), ids.end());
    return ids;
  }

  HandlerList list;
  std::vector<Handler> connected;
};

INSTANTIATE_TEST_SUITE_P(, HandlerLists, testing::Values(1, 5, 100),
                         testing::PrintToStringParamName());

TEST_P(HandlerLists, AnswerAsAPlainListWouldWhileTheyGrowAndShrink) {
  std::mt19937 random(GetParam());
  std::array<char, 4> data{};
  // Signals 1 and 17 share their bits in the list's filter.
  const auto any_chain = [&] {
    const std::array<guint, 3> signals{1, 2, 17};
    return Chain{signals[random() % 3], static_cast<GQuark>(random() % 3), random() % 2 == 0};
  };
  bool growing = true;
  for (HandlerId step = 1; step <= 1500; ++step) {
    growing = connected.empty() || (growing && connected.size() < GetParam());
    if (connected.empty() || (random() % 4 != 0) == growing) {
      append(handler_with(step, any_chain(), &data[random() % data.size()]));
    } else {
      const std::size_t index = random() % connected.size();
      const HandlerId id = connected[index].id;
      remove(index);
      ASSERT_EQ(list.find(id), kNowhere);
    }

    const Chain chain = any_chain();
    const Ids expected = connected_ids([&](const Handler& one) { return one.is_in(chain); });
    ASSERT_EQ(ids_in(list, chain), expected) << step;
    ASSERT_TRUE(expected.empty() || !chain.after || list.may_have_after_handlers());
    const auto has_signal = [&](const Handler& one) { return one.signal_id() == chain.signal_id; };
    ASSERT_EQ(list.has_any(chain.signal_id), !connected_ids(has_signal).empty());
    ASSERT_EQ(list.empty(), connected.empty());
    if (step % 7 == 0) {
      gconstpointer wanted = &data[random() % data.size()];
      ASSERT_EQ(ids_with(wanted),
                connected_ids([&](const Handler& one) { return one.data == wanted; }));
    }
  }
}

TEST_P(HandlerLists, ADoomedHandlerIsFoundByItsIdAndInNoOtherWay) {
  for (HandlerId id = 1; id <= GetParam(); ++id)
    append(handler_with(id));
  list.doom_all();
  EXPECT_NE(list.find(GetParam()), kNowhere);
  EXPECT_FALSE(list.empty());
  EXPECT_FALSE(list.has_any(1));

  append(handler_with(1000));
  EXPECT_EQ(ids_in(list, {1, 0, false}), Ids{1000});
  EXPECT_EQ(ids_with(nullptr), Ids{1000});
}

TEST_P(HandlerLists, AClosureIsFoundByTheDataThatItHasNow) {
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), nullptr);
  Tie tie{nullptr, nullptr, closure};
  Handler tied = handler_with(1);
  tied.form = Handler::Form::closure;
  tied.tie = &tie;
  append(tied);
  for (HandlerId id = 2; id <= GetParam(); ++id)
    append(handler_with(id, {1, 0, false}, &list));

  EXPECT_EQ(ids_with(&tie), Ids{});
  closure->data = &tie;
  EXPECT_EQ(ids_with(&tie), Ids{1});
  g_closure_sink(closure);
}

class Records : public testing::Test {
 protected:
  Records() {
    for (HandlerId id = 1; id <= 40; ++id)
      record.handlers.append(handler_with(id));
  }
  ~Records() override { record.handlers.clear(); }

  Frame& begin() {
    Frame& frame = *frames_.emplace_back(new Frame{nullptr, nullptr});
    record.push(frame);
    return frame;
  }
  std::optional<Handler> remove(HandlerId id) { return record.remove(record.handlers.find(id)); }

  Record record;

 private:
  std::vector<std::unique_ptr<Frame>> frames_;
};

TEST_F(Records, FramesMayEndInAnyOrder) {
  Frame& oldest = begin();
  Frame& middle = begin();
  Frame& newest = begin();
  record.pop(middle);
  std::vector<const Frame*> listed;
  record.for_each_frame([&](const Frame& frame) { listed.push_back(&frame); });
  EXPECT_EQ(listed, (std::vector<const Frame*>{&newest, &oldest}));
}

TEST_F(Records, ACursorStaysOnTheNextConnectedHandlerThroughRemovalAndCompaction) {
  Position& cursor = begin().cursors[0];
  cursor = record.handlers.find(30);
  for (HandlerId id = 1; id < 40; ++id) {
    EXPECT_TRUE(remove(id));
    ASSERT_EQ(cursor, record.handlers.find(std::max<HandlerId>(30, id + 1)));
  }
  EXPECT_TRUE(remove(40));
  EXPECT_EQ(cursor, kNowhere);
}

TEST_F(Records, TheReleaseOfARunningHandlerGoesToItsFrameAndAnyOtherToTheCaller) {
  Frame& frame = begin();
  frame.running = 2;
  begin().running = 3;
  EXPECT_TRUE(remove(1));
  EXPECT_FALSE(remove(2));
  EXPECT_EQ(HandlerId{frame.handler_to_release.value_or(Handler{}).id}, 2U);
}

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
           record->handlers.newest_id() == address_of(&instance) % 9973;
  }

  std::vector<GTypeInstance> instances{3000};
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

TEST_F(RecordTables, ARecordIsKeptWhileItHasAHandlerOrAFrame) {
  GTypeInstance& instance = instances[0];
  const auto survives_trimming = [&] {
    records.unlock_and_trim(records.lock(&instance));
    return static_cast<bool>(records.lock(&instance));
  };
  create(instance);
  EXPECT_TRUE(survives_trimming());

  Frame& frame = Emitter::current().begin(*records.lock(&instance), &instance, 1, 0);
  records.lock(&instance)->handlers.clear();
  ASSERT_TRUE(survives_trimming());

  Emitter::current().end(*records.lock(&instance), frame);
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
    for (int round = 0; round < 5; ++round) {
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
