// Eight threads do everything at once, and each predicts its own emissions exactly.
//
// A thread alone changes the handlers and hooks that it made, and an emission names the thread that
// began it. So whatever the others do to the same instance, a thread knows which of its own
// callees must hear it, and in which order.
#include <set>

#include "concurrency.hpp"

namespace stress {
namespace {

enum class Form { function, closure, object, hook };

// One handler or hook. Other threads read `thread` alone.
struct Callee : Guest {
  int thread = 0;
  Form form = Form::function;
  std::size_t instance = 0;
  GQuark detail = 0;
  bool after = false;
  bool leaves_when_called = false;
  int blocks = 0;
  gulong id = 0;
  GClosure* closure = nullptr;
  Object listener;
};

struct Load {
  const char* name;
  bool shares_instances;
  std::size_t instances;
  std::size_t most_callees;  // Of each thread.
  bool adds_hooks;
  int steps;
};

class Worker {
 public:
  Worker(int thread, const Load& load, guint signal, const std::vector<Object>& instances,
         GuestBook<Callee>& book)
      : thread_{thread}, load_{load}, signal_{signal}, instances_{instances}, book_{book} {}

  // Returns the ids of the handlers that it connected.
  std::vector<gulong> run() {
    for (int step = rounds(load_.steps); step > 0 && !testing::Test::HasFailure(); --step) {
      const unsigned choice = pick(8);
      if (choice < 3)
        emit();
      else if (choice < 5 ? callees_.size() < load_.most_callees : callees_.empty())
        add();
      else if (choice < 6)
        remove(*callees_[pick(callees_.size())]);
      else
        block_or_unblock(*callees_[pick(callees_.size())]);
    }
    while (!callees_.empty())
      remove(*callees_.back());
    return std::move(ids_);
  }

 private:
  static constexpr const char* kNames[] = {"ping", "ping::left", "ping::right"};

  static GQuark detail_of(const char* name) {
    return name == kNames[0] ? 0 : g_quark_from_static_string(name + sizeof "ping:");
  }

  static void hear(Worker& emitter, Guest& guest) {
    auto& callee = static_cast<Callee&>(guest);
    if (callee.thread == emitter.thread_) {
      emitter.heard_.push_back(&callee);
      if (callee.leaves_when_called)
        emitter.remove(callee);
    }
    callee.call();
  }

  static void on_ping(GObject*, Worker* emitter, Guest* guest) { hear(*emitter, *guest); }
  static void on_ping_listener(GObject*, Worker* emitter, GObject* listener) {
    hear(*emitter, Guest::of(listener));
  }
  static gboolean on_hook(GSignalInvocationHint*, guint, const GValue* values, gpointer guest) {
    hear(*static_cast<Worker*>(g_value_get_pointer(&values[1])), *static_cast<Guest*>(guest));
    return TRUE;
  }

  void add() {
    const char* name = kNames[pick(3)];
    Callee& callee = book_.add(thread_);
    callee.thread = thread_;
    callee.form = load_.adds_hooks && pick(16) == 0 ? Form::hook : static_cast<Form>(pick(3));
    callee.instance = pick(instances_.size());
    callee.detail = detail_of(name);
    callee.after = pick(4) == 0;
    callee.leaves_when_called = pick(8) == 0;
    callee.id = connect(callee, name);
    callees_.push_back(&callee);
    if (callee.form != Form::hook)
      ids_.push_back(callee.id);
  }

  gulong connect(Callee& callee, const char* name) {
    GObject* instance = instances_[callee.instance].get();
    Guest* guest = &callee;
    const GConnectFlags flags = callee.after ? G_CONNECT_AFTER : GConnectFlags{};
    switch (callee.form) {
      case Form::function:
        return g_signal_connect_data(instance, name, callback(on_ping), guest,
                                     Guest::on_closure_release, flags);
      case Form::closure:
        callee.closure = g_cclosure_new(callback(on_ping), guest, Guest::on_closure_release);
        return g_signal_connect_closure(instance, name, callee.closure, callee.after);
      case Form::object:
        callee.listener = callee.new_listener();
        return g_signal_connect_object(instance, name, callback(on_ping_listener),
                                       callee.listener.get(), flags);
      case Form::hook:
        return g_signal_add_emission_hook(signal_, callee.detail, on_hook, guest,
                                          Guest::on_release);
    }
    return 0;
  }

  void remove(Callee& callee) {
    std::erase(callees_, &callee);
    if (callee.form == Form::hook) {
      g_signal_remove_emission_hook(signal_, callee.id);
      return;
    }
    GObject* instance = instances_[callee.instance].get();
    gpointer data =
        callee.listener ? gpointer{callee.listener.get()} : static_cast<Guest*>(&callee);
    const unsigned way = pick(3);
    if (way == 0)
      EXPECT_EQ(g_signal_handlers_disconnect_by_data(instance, data), 1U);
    else if (way == 1 || callee.form == Form::function)
      g_signal_handler_disconnect(instance, callee.id);
    else if (callee.form == Form::closure)
      g_closure_invalidate(callee.closure);
    else
      g_object_run_dispose(callee.listener.get());
    callee.listener.reset();
    EXPECT_FALSE(g_signal_handler_is_connected(instance, callee.id));
  }

  void block_or_unblock(Callee& callee) {
    if (callee.form == Form::hook)
      return;
    const bool unblock = callee.blocks > 0 && pick(4) != 0;
    (unblock ? g_signal_handler_unblock : g_signal_handler_block)(instances_[callee.instance].get(),
                                                                  callee.id);
    callee.blocks += unblock ? -1 : 1;
  }

  [[nodiscard]] std::vector<Callee*> predict(std::size_t instance, GQuark detail) const {
    std::vector<Callee*> hooks, handlers, after;
    for (Callee* callee : callees_) {
      if (callee->blocks > 0 || (callee->detail != 0 && callee->detail != detail))
        continue;
      if (callee->form == Form::hook)
        hooks.push_back(callee);
      else if (callee->instance == instance)
        (callee->after ? after : handlers).push_back(callee);
    }
    hooks.insert(hooks.end(), handlers.begin(), handlers.end());
    hooks.insert(hooks.end(), after.begin(), after.end());
    return hooks;
  }

  void emit() {
    const char* name = kNames[pick(3)];
    const std::size_t index = pick(instances_.size());
    GObject* instance = instances_[index].get();
    const std::vector<Callee*> expected = predict(index, detail_of(name));
    const GValue values[] = {pointer_value(instance), pointer_value(this)};
    heard_.clear();
    if (const unsigned way = pick(4); way == 0)
      g_signal_emit_by_name(instance, name, this);
    else if (way == 1)
      g_signal_emitv(values, signal_, detail_of(name), nullptr);
    else
      g_signal_emit(instance, signal_, detail_of(name), this);
    EXPECT_EQ(heard_, expected);
  }

  const int thread_;
  const Load& load_;
  const guint signal_;
  const std::vector<Object>& instances_;
  GuestBook<Callee>& book_;
  std::vector<Callee*> callees_;  // In the order of connection.
  std::vector<Callee*> heard_;
  std::vector<gulong> ids_;
};

class MixedLoad : public Fixture, public testing::WithParamInterface<Load> {};

TEST_P(MixedLoad, NoCallIsLostOrLateAndEveryReleaseHappensOnce) {
  const Load& load = GetParam();
  const guint ping =
      new_signal(type, "ping", G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED, G_TYPE_POINTER);
  const auto new_instances = [&] {
    std::vector<Object> instances(load.instances);
    std::generate(instances.begin(), instances.end(), [&] { return new_object(type); });
    return instances;
  };
  const std::vector<Object> shared = new_instances();
  GuestBook<Callee> book;  // Dies first, so no release may wait for an instance's death.
  std::vector<gulong> ids[kThreads];

  run_threads([&](int thread) {
    const std::vector<Object> own = new_instances();
    ids[thread] = Worker{thread, load, ping, load.shares_instances ? shared : own, book}.run();
  });

  std::set<gulong> distinct;
  for (const std::vector<gulong>& of_thread : ids) {
    EXPECT_TRUE(std::is_sorted(of_thread.begin(), of_thread.end()));
    for (const gulong id : of_thread)
      ASSERT_TRUE(distinct.insert(id).second) << "id " << id << " was handed out twice";
  }
}

const Load kLoads[] = {
    {"OnOneInstanceWithFewHandlers", true, 1, 1, false, 40'000},
    {"OnOneCrowdedInstance", true, 1, 40, false, 3'000},
    {"OnSharedInstances", true, 16, 8, false, 40'000},
    {"OnSharedInstancesWithHooks", true, 4, 4, true, 20'000},
    {"OnSeparateInstances", false, 4, 8, false, 40'000},
    {"OnSeparateInstancesWithHooks", false, 4, 4, true, 20'000},
};

INSTANTIATE_TEST_SUITE_P(EightThreads, MixedLoad, testing::ValuesIn(kLoads),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace stress
