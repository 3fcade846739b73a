// Millions of connect-and-disconnect rounds leave memory flat.
#include <gsignal/gsignal.h>

#include <functional>
#include <semaphore>
#include <thread>
#include <utility>
#include <vector>

#include "resident.hpp"
#include "support.hpp"

namespace stress {
namespace {

constexpr int kMillion = 1'000'000;
constexpr long kAllowedKib = 128;  // A leak of one byte in every seventh round of a million shows.

GType type;
guint tick;
int calls;

template <typename Round>
void assert_flat(int count, Round round) {
  for (int i = 0; i < 10'000; ++i)
    round();
  const long before = resident_kib();
  for (int i = 0; i < count; ++i)
    round();
  const long growth = resident_kib() - before;
  g_test_message("%d rounds grew memory by %ld KiB", count, growth);
  g_assert_cmpint(growth, <=, kAllowedKib);
}

gulong connect(const Object& source) {
  return g_signal_connect(source.get(), "tick", callback(count_call), &calls);
}

gulong connect(const Object& source, const Object& listener) {
  return g_signal_connect_object(source.get(), "tick", callback([] {}), listener.get(), {});
}

void disconnect(const Object& source, gulong id) {
  g_assert_cmpuint(id, >, 0);
  g_signal_handler_disconnect(source.get(), id);
}

// Runs `body` in a handler of `source`, and checks that the emission then goes on.
void inside_emission(const Object& source, std::function<void()> body) {
  int later_calls = 0;
  g_signal_connect_swapped(source.get(), "tick", callback([](std::function<void()>* f) { (*f)(); }),
                           &body);
  g_signal_connect(source.get(), "tick", callback(count_call), &later_calls);
  g_signal_emit(source.get(), tick, 0);
  g_assert_cmpint(later_calls, ==, 1);
}

void with_functions() {
  const Object source = new_object(type);
  assert_flat(10 * kMillion, [&] { disconnect(source, connect(source)); });
}

void with_connect_object() {
  const Object source = new_object(type);
  const Object listener = new_object();
  assert_flat(10 * kMillion, [&] { disconnect(source, connect(source, listener)); });
}

void with_closures() {
  const Object source = new_object(type);
  assert_flat(10 * kMillion, [&] {
    GClosure* closure = g_cclosure_new(callback(count_call), &calls, nullptr);
    disconnect(source, g_signal_connect_closure_by_id(source.get(), tick, 0, closure, FALSE));
  });
}

void inside_a_running_emission() {
  const Object source = new_object(type);
  inside_emission(
      source, [&] { assert_flat(10 * kMillion, [&] { disconnect(source, connect(source)); }); });
}

// The oldest handler goes, so the gaps are never at the end of the list.
void rotate(const Object& source, std::size_t handlers) {
  std::vector<gulong> ids(handlers);
  std::generate(ids.begin(), ids.end(), [&] { return connect(source); });
  std::size_t round = 0;
  assert_flat(kMillion,
              [&] { disconnect(source, std::exchange(ids[round++ % handlers], connect(source))); });
  for (const gulong id : ids)
    disconnect(source, id);
}

void oldest_first_inside_a_running_emission() {
  const Object source = new_object(type);
  inside_emission(source, [&] {
    rotate(source, 2);
    rotate(source, 1000);
  });
}

void while_another_thread_stays_in_an_emission() {
  const Object source = new_object(type);
  inside_emission(source, [&] { std::thread{[&] { rotate(source, 100); }}.join(); });
}

void with_ever_new_data_on_a_crowded_instance() {
  const Object source = new_object(type);
  for (int i = 0; i < 1000; ++i)
    connect(source);
  gsize round = 0;
  assert_flat(kMillion, [&] {
    gpointer data = GSIZE_TO_POINTER(++round);
    g_signal_connect(source.get(), "tick", callback([] {}), data);
    g_assert_cmpuint(g_signal_handlers_disconnect_by_data(source.get(), data), ==, 1);
  });
}

void with_handlers_that_disconnect_themselves() {
  static gulong id;
  const auto leave = [](GObject* source) { g_clear_signal_handler(&id, source); };
  const Object source = new_object(type);
  assert_flat(kMillion, [&] {
    id = g_signal_connect(source.get(), "tick", callback(leave), nullptr);
    g_signal_emit(source.get(), tick, 0);
    g_assert_cmpuint(id, ==, 0);
  });
}

void with_listeners_that_die() {
  const Object source = new_object(type);
  assert_flat(kMillion, [&] { connect(source, new_object()); });
}

void with_sources_that_die() {
  const Object listener = new_object();
  assert_flat(kMillion, [&] { connect(new_object(type), listener); });
}

void with_hooks() {
  const GSignalEmissionHook hook = [](auto...) -> gboolean { return TRUE; };
  assert_flat(kMillion, [&] {
    g_signal_remove_emission_hook(tick,
                                  g_signal_add_emission_hook(tick, 0, hook, nullptr, nullptr));
  });
}

// What one thread allocates another frees, which can strand memory in a per-thread cache.
void when_one_thread_connects_and_another_destroys() {
  std::vector<Object> batch;
  std::binary_semaphore filled{0};
  std::binary_semaphore emptied{0};
  const std::jthread destroyer{[&] {
    for (filled.acquire(); !batch.empty(); filled.acquire()) {
      batch.clear();
      emptied.release();
    }
  }};
  assert_flat(kMillion / 2, [&] {
    connect(batch.emplace_back(new_object(type)));
    if (batch.size() == 500) {
      filled.release();
      emptied.acquire();
    }
  });
  batch.clear();
  filled.release();
}

}  // namespace
}  // namespace stress

#define ADD(test) g_test_add_func("/memory-stays-flat/" #test, stress::test)

int main(int argc, char** argv) {
  g_test_init(&argc, &argv, nullptr);
  g_assert_true(gsignal_is_attached());
  stress::type = stress::new_type();
  stress::tick = stress::new_signal(stress::type, "tick");
  ADD(with_functions);
  ADD(with_connect_object);
  ADD(with_closures);
  ADD(inside_a_running_emission);
  ADD(oldest_first_inside_a_running_emission);
  ADD(while_another_thread_stays_in_an_emission);
  ADD(with_ever_new_data_on_a_crowded_instance);
  ADD(with_handlers_that_disconnect_themselves);
  ADD(with_listeners_that_die);
  ADD(with_sources_that_die);
  ADD(with_hooks);
  ADD(when_one_thread_connects_and_another_destroys);
  return g_test_run();
}
