// Self-checking workloads of a chosen size, for scale.py to measure.
//
// usage: scale DIVISOR
//
// Runs each workload at its size divided by DIVISOR, and before that at a tenth of it. Each run has
// a process of its own and prints "NAME SIZE PID KIB", where KIB is how far memory had grown when
// the most was connected.
#include <gsignal/gsignal.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <utility>
#include <vector>

#include "resident.hpp"
#include "support.hpp"

namespace stress {
namespace {

GType type;
guint tick;
int calls;
long peak_kib;
std::vector<const char*> names;  // Interned beforehand: GLib's table of quarks is not linear.

void emit_expecting(const Object& source, int expected, guint signal = tick, GQuark detail = 0) {
  calls = 0;
  g_signal_emit(source.get(), signal, detail);
  g_assert_cmpint(calls, ==, expected);
}

void on_tick() { ++calls; }

// Visits 0 to size - 1 in an order that favours neither end of a list. The step is a prime.
template <typename Visit>
void scattered(int size, Visit visit) {
  for (long i = 0; i < size; ++i)
    visit(static_cast<int>(i * 7919 % size));
}

template <typename Make>
auto make_many(int size, Make make) {
  std::vector<decltype(make(0))> made;
  made.reserve(size);
  for (int i = 0; i < size; ++i)
    made.push_back(make(i));
  peak_kib = std::max(peak_kib, resident_kib());
  return made;
}

gulong connect(const Object& source, int number = 0) {
  return g_signal_connect(source.get(), "tick", on_tick, GINT_TO_POINTER(number + 1));
}

void handlers_by_id(int size) {
  const Object source = new_object(type);
  const auto ids = make_many(size, [&](int) { return connect(source); });
  scattered(size, [&](int i) { g_signal_handler_block(source.get(), ids[i]); });
  emit_expecting(source, 0);
  scattered(size, [&](int i) { g_signal_handler_unblock(source.get(), ids[i]); });
  emit_expecting(source, size);
  scattered(size, [&](int i) { g_signal_handler_disconnect(source.get(), ids[i]); });
  emit_expecting(source, 0);
}

void handlers_by_data(int size) {
  const Object source = new_object(type);
  make_many(size, [&](int i) { return connect(source, i); });
  scattered(size, [&](int i) {
    gpointer data = GINT_TO_POINTER(i + 1);
    g_assert_cmpuint(g_signal_handlers_disconnect_by_data(source.get(), data), ==, 1);
  });
}

template <int kMask>
void handlers_found_first(int size) {
  const Object source = new_object(type);
  for (const gulong id : make_many(size, [&](int) { return connect(source); })) {
    g_assert_cmpuint(
        id, ==,
        g_signal_handler_find(source.get(), GSignalMatchType(kMask), tick, 0, nullptr,
                              reinterpret_cast<gpointer>(on_tick), GINT_TO_POINTER(1)));
    g_signal_handler_disconnect(source.get(), id);
  }
}

void searches_beside_a_crowd(int size) {
  const Object source = new_object(type);
  make_many(size, [&](int) { return connect(source); });
  const guint other = new_signal(type, "other");
  const gulong id = g_signal_connect(source.get(), "other", on_tick, GINT_TO_POINTER(1));
  for (int i = 0; i < size; ++i) {
    const auto mask =
        GSignalMatchType(G_SIGNAL_MATCH_ID | (i & G_SIGNAL_MATCH_MASK & ~G_SIGNAL_MATCH_CLOSURE));
    g_assert_cmpuint(
        id, ==,
        g_signal_handler_find(source.get(), mask, other, 0, nullptr,
                              reinterpret_cast<gpointer>(on_tick), GINT_TO_POINTER(1)));
  }
}

void handlers_that_leave_in_mid_emission(int size) {
  static std::vector<gulong> ids;
  const auto leave = [](GObject* source) { g_signal_handler_disconnect(source, ids[calls++]); };
  const Object source = new_object(type);
  ids = make_many(
      size, [&](int) { return g_signal_connect(source.get(), "tick", callback(leave), nullptr); });
  emit_expecting(source, size);
  emit_expecting(source, 0);
}

// Each emission calls a permanent handler and then the head of a queue, which leaves and stops it.
void handlers_that_queue(int size) {
  static std::vector<gulong> ids;
  const auto serve = [](GObject* source, gpointer number) {
    g_signal_handler_disconnect(source, ids[GPOINTER_TO_INT(number)]);
    g_signal_stop_emission(source, tick, 0);
    ++calls;
  };
  const Object source = new_object(type);
  const gulong permanent = connect(source);
  ids = make_many(size, [&](int i) {
    return g_signal_connect(source.get(), "tick", callback(serve), GINT_TO_POINTER(i));
  });
  for (int left = size - 1; left >= 0; --left) {
    emit_expecting(source, 2);
    g_signal_handler_block(source.get(), permanent);
    g_assert_cmpint(g_signal_has_handler_pending(source.get(), tick, 0, FALSE), ==, left > 0);
    g_signal_handler_unblock(source.get(), permanent);
  }
}

void details(int size) {
  const Object source = new_object(type);
  make_many(size, [&](int i) {
    return g_signal_connect(source.get(), (std::string{"tick::"} + names[i]).c_str(), on_tick,
                            nullptr);
  });
  scattered(size, [&](int i) { emit_expecting(source, 1, tick, g_quark_try_string(names[i])); });
}

// Connects each of `size` new objects with connect_one(), and emits on each.
template <typename Connect>
std::vector<Object> make_sources(int size, Connect connect_one) {
  auto sources = make_many(size, [&](int) {
    Object source = new_object(type);
    connect_one(source);
    return source;
  });
  scattered(size, [&](int i) { emit_expecting(sources[i], 1); });
  return sources;
}

void objects(int size) {
  make_sources(size, [](const Object& source) { connect(source); });
}

void sources_of_one_listener(int size) {
  Object listener = new_object();
  auto sources = make_sources(size, [&](const Object& source) {
    g_signal_connect_object(source.get(), "tick", on_tick, listener.get(), {});
  });
  scattered(size / 2, [&](int i) { sources[i].reset(); });
  listener.reset();
  emit_expecting(sources.back(), 0);
}

void sources_of_one_closure(int size) {
  GClosure* closure = g_cclosure_new(on_tick, nullptr, nullptr);
  auto sources = make_sources(size, [&](const Object& source) {
    g_signal_connect_closure(source.get(), "tick", closure, FALSE);
  });
  scattered(size / 2, [&](int i) { sources[i].reset(); });
  g_closure_invalidate(closure);
  emit_expecting(sources.back(), 0);
}

void listeners_of_one_source(int size) {
  const Object source = new_object(type);
  auto listeners = make_many(size, [&](int) {
    Object listener = new_object();
    g_signal_connect_object(source.get(), "tick", on_tick, listener.get(), {});
    return listener;
  });
  emit_expecting(source, size);
  scattered(size, [&](int i) { listeners[i].reset(); });
  emit_expecting(source, 0);
}

void signals(int size) {
  const Object source = new_object(new_type(type));
  const auto ids = make_many(size, [&](int i) {
    const guint id = new_signal(type, names[i]);
    g_signal_connect(source.get(), names[i], on_tick, nullptr);
    return id;
  });
  scattered(size, [&](int i) {
    g_assert_cmpuint(g_signal_lookup(names[i], G_OBJECT_TYPE(source.get())), ==, ids[i]);
    emit_expecting(source, 1, ids[i]);
  });
  guint listed = 0;
  g_free(g_signal_list_ids(type, &listed));
  g_assert_cmpint(listed, ==, size + 1);
}

// Every third parameter is a double, so both kinds of register overflow into the stack.
template <std::size_t I>
using Parameter = std::conditional_t<I % 3 == 0, double, int>;

template <std::size_t... I>
void emit_with_parameters(std::index_sequence<I...> /*positions*/) {
  const auto check = [](GObject*, Parameter<I>... values, int* counter) {
    const double received[] = {static_cast<double>(values)...};
    for (std::size_t i = 0; i < std::size(received); ++i)
      g_assert_cmpfloat(received[i], ==, i);
    ++*counter;
  };
  const Object source = new_object(type);
  const auto ids = make_many(1000, [&](int i) {
    return new_signal(type, names[i], G_SIGNAL_RUN_LAST,
                      (I % 3 == 0 ? G_TYPE_DOUBLE : G_TYPE_INT)...);
  });
  GSignalQuery query;
  g_signal_query(ids[0], &query);
  g_assert_cmpuint(query.n_params, ==, sizeof...(I));

  // One handler, and then a closure beside it.
  g_signal_connect(source.get(), names[0], callback(check), &calls);
  for (int i = 0; i < 200; ++i) {
    if (i == 100)
      g_signal_connect_closure_by_id(source.get(), ids[0], 0,
                                     g_cclosure_new(callback(check), &calls, nullptr), FALSE);
    g_signal_emit(source.get(), ids[0], 0, static_cast<Parameter<I>>(I)...);
  }
  g_assert_cmpint(calls, ==, 300);
}

template <std::size_t kFull>
void parameters(int size) {
  if (size == kFull)
    emit_with_parameters(std::make_index_sequence<kFull>{});
  else
    emit_with_parameters(std::make_index_sequence<kFull / 10>{});
}

struct Workload {
  const char* name;
  void (*run)(int size);
  int size;
  bool has_fixed_size = false;  // DIVISOR does not apply.
};

constexpr int kMostNames = 100'000;
constexpr Workload kWorkloads[] = {
    {"handlers-by-id", handlers_by_id, 1'000'000},
    {"handlers-by-data", handlers_by_data, 1'000'000},
    {"handlers-that-leave-in-mid-emission", handlers_that_leave_in_mid_emission, 1'000'000},
    {"handlers-that-queue", handlers_that_queue, 1'000'000},
    {"details", details, kMostNames},
    {"found-by-signal", handlers_found_first<G_SIGNAL_MATCH_ID>, 200'000},
    {"found-by-detail", handlers_found_first<G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DETAIL>, 200'000},
    {"found-by-data", handlers_found_first<G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA>, 200'000},
    {"searches-beside-a-crowd", searches_beside_a_crowd, 200'000},
    {"objects", objects, 1'000'000},
    {"sources-of-one-listener", sources_of_one_listener, 200'000},
    {"sources-of-one-closure", sources_of_one_closure, 200'000},
    {"listeners-of-one-source", listeners_of_one_source, 200'000},
    {"signals", signals, kMostNames},
    {"parameters", parameters<100>, 100, true},
    {"more-than-255-parameters", parameters<300>, 300, true},
};

// Callgrind counts the instructions inside this function, which it finds by name.
extern "C" [[gnu::noinline]] void measured_part(const Workload& workload, int size) {
  workload.run(size);
  asm volatile("");  // No tail call.
}

bool passes_in_child(const Workload& workload, int size) {
  const pid_t child = fork();
  if (child == 0) {
    const long before = resident_kib();
    measured_part(workload, size);
    std::printf("%s %d %d %ld\n", workload.name, size, getpid(), peak_kib - before);
    std::exit(EXIT_SUCCESS);
  }
  int status = -1;
  waitpid(child, &status, 0);
  if (status != 0)
    std::fprintf(stderr, "%s failed at size %d\n", workload.name, size);
  return status == 0;
}

}  // namespace
}  // namespace stress

int main(int argc, char** argv) {
  using namespace stress;
  const int divisor = argc == 2 ? std::atoi(argv[1]) : 0;
  if (divisor < 1 || divisor > 100) {
    std::fputs("usage: scale DIVISOR, from 1 to 100\n", stderr);
    return 2;
  }
  g_log_set_always_fatal(GLogLevelFlags(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  g_assert_true(gsignal_is_attached());
  type = new_type();
  tick = new_signal(type, "tick", G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED);
  for (int i = 0; i < kMostNames / divisor; ++i)
    names.push_back(g_intern_string(unique_name().c_str()));

  bool passed = true;
  for (const Workload& workload : kWorkloads) {
    const int size = workload.has_fixed_size ? workload.size : workload.size / divisor;
    passed &= passes_in_child(workload, size / 10) && passes_in_child(workload, size);
  }
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
