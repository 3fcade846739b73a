// Who waits for handlers that run on other threads, and how. Stock GLib is the control.
//
// Nothing here is timed. A wait with a deadline must read the clock, so the program replaces that.
#include <dlfcn.h>
#include <sys/resource.h>

#include <functional>
#include <latch>
#include <thread>
#include <utility>
#include <vector>

#include "support.hpp"

namespace {
thread_local int clock_readings = 0;
}

// Each reading is 20 ms after the thread's last.
extern "C" gint64 g_get_monotonic_time() { return ++clock_readings * 20 * G_TIME_SPAN_MILLISECOND; }

namespace stress {
namespace {

constexpr int kCalls = 20;

GType type;
guint tick;
std::function<void(GObject*)> before_chaining_up;

template <typename Function>
Function* find_in_engine(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

// Threads that stay inside handlers of the receiver, each on a source of its own, until the end.
class Calls {
 public:
  Calls(GObject* receiver, int count) : entered_(count) {
    current_ = this;
    for (int i = 0; i < count; ++i) {
      GObject* source = sources.emplace_back(new_object(type)).get();
      ids.push_back(g_signal_connect_object(source, "tick", callback(stay), receiver, {}));
      threads_.emplace_back([source] { g_signal_emit(source, tick, 0); });
    }
    entered_.wait();
  }
  ~Calls() {
    if (!may_return.try_wait())
      may_return.count_down();
  }

  std::vector<Object> sources;
  std::vector<gulong> ids;
  std::latch may_return{1};

 private:
  static void stay() {
    current_->entered_.count_down();
    current_->may_return.wait();
  }

  static inline Calls* current_ = nullptr;
  std::latch entered_;
  std::vector<std::jthread> threads_;
};

int readings_in(const std::function<void()>& action) {
  const int before = clock_readings;
  action();
  return clock_readings - before;
}

void dispose_does_not_wait(GObject* receiver) {
  const Calls calls(receiver, kCalls);
  g_assert_cmpint(readings_in([&] { g_object_run_dispose(receiver); }), ==, 0);
  for (const Object& source : calls.sources)
    g_assert_false(g_signal_has_handler_pending(source.get(), tick, 0, TRUE));
}

void run_dispose_never_waits() { dispose_does_not_wait(new_object(type).get()); }

void run_dispose_never_waits_with_frozen_notifications() {
  const Object receiver = new_object(type);
  g_object_freeze_notify(receiver.get());
  dispose_does_not_wait(receiver.get());
}

// The calls begin when the last reference has gone already, as they may in a race.
void the_last_unref_waits_once_for_all_and_only_before_2_80() {
  Object receiver = new_object(type);
  bool is_finalized = false;
  g_object_set_data_full(receiver.get(), "flag", &is_finalized,
                         [](gpointer flag) { *static_cast<bool*>(flag) = true; });
  std::unique_ptr<Calls> calls;
  before_chaining_up = [&](GObject* dying) { calls = std::make_unique<Calls>(dying, kCalls); };
  const int readings = readings_in([&] { receiver.reset(); });

  const bool waits =
      find_in_engine<void()>("gsignal_is_attached") != nullptr && glib_minor_version < 80;
  g_assert_cmpint(readings, >=, waits ? 1 : 0);
  g_assert_cmpint(readings, <=, waits ? 4 : 0);
  g_assert_false(is_finalized);
  calls.reset();
  g_assert_true(is_finalized);
}

long times_put_to_sleep() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_nvcsw;
}

void a_waiting_disconnect_sleeps_until_it_is_woken() {
  const auto wait =
      find_in_engine<gboolean(gpointer, gulong, GError**)>("gsignal_handler_disconnect_and_wait");
  const Object receiver = new_object(type);
  Calls calls(receiver.get(), 1);
  const std::jthread timer([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    calls.may_return.count_down();
  });
  const long before = times_put_to_sleep();
  g_assert_true(wait(calls.sources[0].get(), calls.ids[0], nullptr));
  g_assert_cmpint(times_put_to_sleep() - before, <, 50);
  g_assert_true(calls.may_return.try_wait());
}

void dispose(GObject* object) {
  if (before_chaining_up)
    std::exchange(before_chaining_up, nullptr)(object);
  G_OBJECT_CLASS(g_type_class_peek(G_TYPE_OBJECT))->dispose(object);
}

}  // namespace
}  // namespace stress

#define ADD(test) g_test_add_func("/waits/" #test, test)

int main(int argc, char** argv) {
  using namespace stress;
  g_test_init(&argc, &argv, nullptr);
  type = new_type(G_TYPE_OBJECT,
                  [](gpointer klass, gpointer) { G_OBJECT_CLASS(klass)->dispose = dispose; });
  tick = new_signal(type, "tick");
  ADD(run_dispose_never_waits);
  ADD(run_dispose_never_waits_with_frozen_notifications);
  ADD(the_last_unref_waits_once_for_all_and_only_before_2_80);
  if (find_in_engine<void()>("gsignal_is_attached") != nullptr)
    ADD(a_waiting_disconnect_sleeps_until_it_is_woken);
  return g_test_run();
}
