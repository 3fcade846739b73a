// Measures generated shapes, for compare.py. It runs alike on stock GLib and preloaded.
//
// usage: cost instructions|memory FIRST_SEED COUNT SIZE...
//
// Each shape is measured with its growing dimension at each size. Size 0 leaves it as generated.
#include <dlfcn.h>
#include <glib.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <span>
#include <string_view>

#include "measures.hpp"

namespace cost {
namespace {

// In a process of its own, whose allocator no other shape has used.
void measure_memory_apart(const Shape& shape, int size) {
  std::fflush(stdout);
  if (fork() == 0) {
    measure_memory(shape, size);
    std::exit(0);
  }
  int status = 0;
  wait(&status);
  g_assert_cmpint(status, ==, 0);
}

// The sizes of memory are in handlers. A signal, a type or a hook is so much larger, or so much
// slower on stock, that fewer do.
int scaled_for_memory(const Shape& shape, int size) {
  if (shape.growing == Dimension::objects)
    return size / shape.handlers;
  return shape.growing == Dimension::handlers && shape.signal != Spread::each ? size : size / 10;
}

}  // namespace
}  // namespace cost

int main(int argc, char** argv) {
  using namespace cost;
  g_assert_cmpint(argc, >, 4);
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  const auto is_attached =
      reinterpret_cast<gboolean (*)()>(dlsym(RTLD_DEFAULT, "gsignal_is_attached"));
  std::puts(is_attached != nullptr && is_attached() ? "engine" : "stock");

  const bool counts = std::string_view(argv[1]) == "instructions";
  const unsigned first = std::atoi(argv[2]);
  // What a process or a thread pays only once is no cost of an operation. compare.py skips these.
  for (unsigned seed = 0; counts && seed < 5; ++seed)
    count_instructions(Shape(seed), -1);
  for (unsigned seed = first; seed < first + std::atoi(argv[3]); ++seed) {
    const Shape shape(seed);
    for (const char* word : std::span(argv + 4, argv + argc)) {
      const int size = std::atoi(word);
      if (counts)
        count_instructions(size == 0 ? shape : shape.grown_to(size), size);
      else
        measure_memory_apart(shape.grown_to(scaled_for_memory(shape, size)), size);
    }
  }
}
