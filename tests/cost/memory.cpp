// What a shape adds to the process's resident memory, at each stage of its life.
#include <malloc.h>

#include "../stress/resident.hpp"
#include "measures.hpp"
#include "population.hpp"

namespace cost {

void measure_memory(const Shape& shape, int size) {
  Population all(shape);
  const auto trimmed_kib = [] {
    malloc_trim(0);
    return stress::resident_kib();
  };
  const long before = trimmed_kib();
  const auto report = [&](const char* stage) {
    const long kib = trimmed_kib() - before;
    std::printf("%s\t%ld\n", line_for(shape, size, stage, 1, Population::calls).c_str(), kib);
  };

  all.register_signals();
  all.override_signal();
  all.add_hooks();
  all.create_objects();
  for (GObject* object : all.objects)
    g_signal_emit(object, all.signals[0], 0);
  report("unheard");

  all.connect();
  all.block();
  for (GObject* object : all.objects) {
    g_signal_emit(object, all.signals[0], 0);
    // Enough for the engine to build its index by data.
    for (int i = 0; i < 40; ++i)
      g_signal_handler_find(object, G_SIGNAL_MATCH_DATA, 0, 0, nullptr, nullptr, &all);
  }
  report("peak");

  if (shape.inverted) {
    for (const Connection& connection : all.connections)
      g_signal_handler_disconnect(connection.instance, connection.id);
    report("disconnected");
  }
  all.destroy_objects();
  all.destroy_receivers();
  all.remove_hooks();
  report("gone");
}

}  // namespace cost
