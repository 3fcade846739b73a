// At most a tenth of a peak of memory stays once its cause has gone. Stock GLib is the control.
#include <malloc.h>

#include <functional>
#include <random>
#include <thread>
#include <vector>

#include "resident.hpp"
#include "support.hpp"

namespace stress {
namespace {

constexpr int kMany = 100'000;

GType type;
guint tick;

long trimmed_kib() {
  malloc_trim(0);
  return resident_kib();
}

// `rise_and_fall` calls its argument at the peak. What is allocated before it is not counted.
void assert_a_tenth_stays(const std::function<void(const std::function<void()>&)>& rise_and_fall) {
  const long before = trimmed_kib();
  long peak = 0;
  rise_and_fall([&] { peak = trimmed_kib() - before; });
  const long left = trimmed_kib() - before;
  g_test_message("%ld of %ld KiB stay", left, peak);
  g_assert_cmpint(peak, >, 0);
  g_assert_cmpint(left, <=, peak / 10);
}

// Sources and receivers die in a random order, so that no page empties before the end.
void with_objects(const std::function<void(GObject* source, Object& receiver)>& connect) {
  std::vector<Object> objects(2 * kMany);
  assert_a_tenth_stays([&](const auto& at_peak) {
    for (int i = 0; i < kMany; ++i) {
      objects[i] = new_object(type);
      connect(objects[i].get(), objects[kMany + i]);
      g_signal_emit(objects[i].get(), tick, 0);
    }
    at_peak();
    std::shuffle(objects.begin(), objects.end(), std::mt19937(kMany));
    for (Object& object : objects)
      object.reset();
  });
}

void functions() {
  with_objects(
      [](GObject* source, Object&) { g_signal_connect(source, "tick", callback([] {}), nullptr); });
}

void closures() {
  with_objects([](GObject* source, Object&) {
    g_signal_connect_closure(source, "tick", g_cclosure_new(callback([] {}), nullptr, nullptr),
                             FALSE);
  });
}

void receivers() {
  with_objects([](GObject* source, Object& receiver) {
    receiver = new_object();
    g_signal_connect_object(source, "tick", callback([] {}), receiver.get(), {});
  });
}

void handlers_of_an_object_that_lives_on() {
  const Object source = new_object(type);
  std::vector<gulong> ids(kMany);
  assert_a_tenth_stays([&](const auto& at_peak) {
    for (gulong& id : ids)
      id = g_signal_connect(source.get(), "tick", callback([] {}), &id);
    for (int i = 0; i < 50; ++i)
      g_assert_cmpuint(g_signal_handlers_block_by_func(source.get(), &ids, nullptr), ==, 0);
    at_peak();
    std::for_each(ids.begin() + 20, ids.end(),
                  [&](gulong id) { g_signal_handler_disconnect(source.get(), id); });
  });
}

// The thread's stack goes back when it ends.
void a_deep_recursion() {
  assert_a_tenth_stays([](const auto& at_peak) {
    const Object source = new_object(type);
    std::function<void()> descend = [&, depth = 0]() mutable {
      ++depth < 4000 ? g_signal_emit(source.get(), tick, 0) : at_peak();
    };
    g_signal_connect_swapped(source.get(), "tick",
                             callback([](std::function<void()>* f) { (*f)(); }), &descend);
    std::thread(std::ref(descend)).join();
  });
}

// GLib keeps every quark, so those are made first.
void details_leave_nothing_but_their_quarks() {
  const Object source = new_object(type);
  for (int i = 0; i < kMany; ++i)
    g_quark_from_string(std::to_string(i).c_str());
  const long before = trimmed_kib();
  for (int i = 0; i < kMany; ++i)
    g_signal_emit_by_name(source.get(), ("tick::" + std::to_string(i)).c_str());
  g_assert_cmpint(trimmed_kib() - before, <=, 256);
}

// Each has a process of its own, in which no earlier peak has left room.
template <void (*kTest)()>
void apart() {
  if (g_test_subprocess())
    return kTest();
  g_test_trap_subprocess(nullptr, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
  g_test_trap_assert_passed();
}

}  // namespace
}  // namespace stress

#define ADD(test) g_test_add_func("/memory-after-a-peak/" #test, apart<test>)

int main(int argc, char** argv) {
  using namespace stress;
  g_test_init(&argc, &argv, nullptr);
  type = new_type();
  tick = new_signal(type, "tick", G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED);
  ADD(functions);
  ADD(closures);
  ADD(receivers);
  ADD(handlers_of_an_object_that_lives_on);
  ADD(a_deep_recursion);
  ADD(details_leave_nothing_but_their_quarks);
  return g_test_run();
}
