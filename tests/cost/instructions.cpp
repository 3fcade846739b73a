// Every operation, with every mask, on one shape.
#include <valgrind/callgrind.h>

#include <array>

#include "../stress/support.hpp"
#include "measures.hpp"
#include "population.hpp"

namespace cost {
namespace {

std::string name_of(guint mask) {
  constexpr std::array kNames{"ID", "DETAIL", "CLOSURE", "FUNC", "DATA", "UNBLOCKED"};
  std::string name;
  for (std::size_t bit = 0; bit < kNames.size(); ++bit)
    if ((mask >> bit & 1) != 0)
      name += (name.empty() ? "" : "|") + std::string(kNames.at(bit));
  return name;
}

class Operations {
 public:
  Operations(const Shape& shape, int size) : size_(size), random_(shape.seed), all_(shape) {}

  void run() {
    count("register a signal", all_.signals.size(), [&] { all_.register_signals(); });
    count("override", all_.shape.overrides, [&] { all_.override_signal(); });
    count("add a hook", all_.shape.hooks, [&] { all_.add_hooks(); });
    ask_the_registry();
    all_.create_objects();
    emit("unheard",
         [&](const Connection& c) { g_signal_emit(all_.objects[0], signal_of(c), c.detail); });
    count("connect for the first time", all_.connections.size(), [&] { all_.connect(); });
    all_.block();
    all_.inside_emissions([&] {
      emit_in_every_way();
      use_ids();
      search();
    });
    remove_in_every_way();
    count("remove a hook", all_.shape.hooks, [&] { all_.remove_hooks(); });
  }

 private:
  // Enough to spread what a table's growth costs.
  static constexpr int kRepeats = 4;

  void count(const std::string& operation, std::size_t times, const std::function<void()>& body) {
    if (times == 0)
      return;
    Population::calls = 0;
    CALLGRIND_ZERO_STATS;
    body();
    CALLGRIND_TOGGLE_COLLECT;
    const std::string line = line_for(all_.shape, size_, operation, times, Population::calls);
    CALLGRIND_DUMP_STATS_AT(line.c_str());
    CALLGRIND_TOGGLE_COLLECT;
  }

  // For what changes nothing. The first time is not counted, since it may fill a cache.
  void repeat(const std::string& operation, const std::function<long()>& body) {
    body();
    count(operation, kRepeats, [&] {
      for (int i = 0; i < kRepeats; ++i) {
        const long outcome = body();
        Population::calls += outcome;
      }
    });
  }

  [[nodiscard]] guint signal_of(const Connection& c) const { return all_.signals[c.signal]; }

  // The first, the middle or the last of the first object's, so it is alike at every size.
  const Connection& pick() {
    return all_.connections[random_.below(3) * (all_.shape.handlers - 1) / 2];
  }

  // One time in three, a criterion fits another handler or none.
  Connection pick_query() {
    Connection query = pick();
    const Connection& other = pick();
    switch (random_.below(15)) {
      case 0:
        query.signal = other.signal;
        break;
      case 1:
        query.detail = g_quark_from_static_string("absent");
        break;
      case 2:
        query.function = g_thread_yield;
        break;
      case 3:
        query.data = this;
        break;
      case 4:
        query.data = other.data;
        break;
      default:
        break;
    }
    return query;
  }

  template <typename Function>
  auto ask(Function function, guint mask, const Connection& c) const {
    return function(c.instance, static_cast<GSignalMatchType>(mask), signal_of(c), c.detail,
                    c.closure, reinterpret_cast<gpointer>(c.function), c.data);
  }

  void ask_the_registry() {
    const Connection& c = pick();
    repeat("lookup", [&] { return g_signal_lookup(all_.names.back().c_str(), all_.type) != 0; });
    repeat("lookup, absent", [&] { return g_signal_lookup("absent", all_.type); });
    repeat("parse_name",
           [&] { return g_signal_parse_name(c.name.c_str(), all_.type, nullptr, nullptr, TRUE); });
    repeat("name", [&] { return g_signal_name(signal_of(c)) != nullptr; });
    repeat("query", [&] {
      GSignalQuery query;
      g_signal_query(signal_of(c), &query);
      return query.signal_flags;
    });
    repeat("list_ids", [&] {
      guint length = 0;
      g_free(g_signal_list_ids(all_.type, &length));
      return length;
    });
  }

  void emit(const std::string& way, const std::function<void(const Connection&)>& body) {
    for (const int which : {0, all_.shape.handlers - 1})
      repeat("emit " + way + (which == 0 ? ", first" : ", last"), [&] {
        body(all_.connections[which]);
        return 0;
      });
  }

  void emit_in_every_way() {
    emit("by id", [&](const Connection& c) { g_signal_emit(c.instance, signal_of(c), c.detail); });
    emit("by name",
         [&](const Connection& c) { g_signal_emit_by_name(c.instance, c.name.c_str()); });
    emit("by values", [&](const Connection& c) {
      GValue value = G_VALUE_INIT;
      value.g_type = G_TYPE_OBJECT;
      value.data[0].v_pointer = c.instance;
      g_signal_emitv(&value, signal_of(c), c.detail, nullptr);
    });
    count("emit on each object", all_.shape.objects, [&] {
      for (GObject* object : all_.objects)
        g_signal_emit(object, all_.signals[0], 0);
    });
  }

  void use_ids() {
    const Connection& c = pick();
    repeat("is_connected", [&] { return g_signal_handler_is_connected(c.instance, c.id); });
    repeat("is_connected, absent",
           [&] { return g_signal_handler_is_connected(c.instance, G_MAXINT); });
    repeat("block and unblock", [&] {
      g_signal_handler_block(c.instance, c.id);
      g_signal_handler_unblock(c.instance, c.id);
      return 0;
    });
    repeat("connect and disconnect", [&] {
      g_signal_handler_disconnect(c.instance,
                                  g_signal_connect(c.instance, c.name.c_str(), c.function, c.data));
      return 0;
    });
    repeat("get_invocation_hint",
           [&] { return g_signal_get_invocation_hint(c.instance) != nullptr; });
  }

  void search() {
    for (int round = 0; round < 4; ++round) {
      const Connection c = pick_query();
      repeat("has_handler_pending " + std::to_string(round), [&] {
        return g_signal_has_handler_pending(c.instance, signal_of(c), c.detail, round % 2);
      });
    }
    for (guint mask = 1; mask <= G_SIGNAL_MATCH_MASK; ++mask) {
      const Connection c = pick_query();
      repeat("find " + name_of(mask), [&] {
        const gulong id = ask(g_signal_handler_find, mask, c);
        return id != 0 ? id - all_.connections[0].id + 1 : 0;
      });
      // A quarter of the masks on each shape, since it is what takes longest.
      if ((mask & G_SIGNAL_MATCH_UNBLOCKED) == 0 && random_.below(4) == 0)
        repeat("block_matched and unblock_matched " + name_of(mask), [&] {
          const guint blocked = ask(g_signal_handlers_block_matched, mask, c);
          return blocked + ask(g_signal_handlers_unblock_matched, mask, c);
        });
    }
  }

  void start_afresh() {
    all_.destroy_objects();
    all_.destroy_receivers();
    all_.create_objects();
    all_.connect();
    all_.block();
  }

  void remove_each(const std::string& way, const std::function<void(const Connection&)>& body) {
    // Forwards, backwards, or by a prime step.
    const std::size_t length = all_.connections.size();
    const std::size_t step = std::array<std::size_t, 3>{1, length - 1, 7919}.at(random_.below(3));
    all_.inside_emissions([&] {
      count(way, length, [&] {
        for (std::size_t i = 0; i < length; ++i)
          body(all_.connections[i * step % length]);
      });
    });
    start_afresh();
  }

  void remove_in_every_way() {
    remove_each("disconnect",
                [](const Connection& c) { g_signal_handler_disconnect(c.instance, c.id); });
    // Half of the time with one of the masks that programs use most.
    const guint any_mask = 1 + random_.below(G_SIGNAL_MATCH_MASK);
    const guint find_mask =
        random_.below(2) == 0
            ? any_mask
            : random_.one_of({G_SIGNAL_MATCH_ID, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DETAIL,
                              G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA});
    remove_each("find and disconnect " + name_of(find_mask), [&](const Connection& c) {
      if (const gulong id = ask(g_signal_handler_find, find_mask, c))
        g_signal_handler_disconnect(c.instance, id);
    });
    const guint mask = 1 + random_.below(G_SIGNAL_MATCH_MASK);
    remove_each("disconnect_matched " + name_of(mask), [&](const Connection& c) {
      const guint matches = ask(g_signal_handlers_disconnect_matched, mask, c);
      Population::calls += matches;
    });
    if (all_.shape.form == Form::closure)
      remove_each("invalidate", [](const Connection& c) { g_closure_invalidate(c.closure); });
    if (all_.shape.form == Form::object) {
      count("destroy the receivers", all_.connections.size(), [&] { all_.destroy_receivers(); });
      start_afresh();
    }
    count("destroy the objects", all_.connections.size(), [&] { all_.destroy_objects(); });
    all_.destroy_receivers();
    all_.create_objects();
    count("connect", all_.connections.size(), [&] { all_.connect(); });
    all_.destroy_objects();
    all_.destroy_receivers();
  }

  const int size_;
  Random random_;
  Population all_;
};

}  // namespace

void count_instructions(const Shape& shape, int size) { Operations(shape, size).run(); }

}  // namespace cost
