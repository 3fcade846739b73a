// Nests each kind of emission until a stack is nearly full, and prints "KIND DEPTH".
//
// The program is not linked to libgsignal, so that nesting.py can run it on stock too.
#include <pthread.h>

#include <cstdio>
#include <functional>

#include "support.hpp"

namespace stress {
namespace {

constexpr std::size_t kSpareStack = 64 * 1024;

struct Nest {
  std::function<void()> emit;
  std::size_t stack_size = 0;
  const char* stack_start = nullptr;
  int depth = 0;
  bool is_full = false;
} nest;

gboolean go_deeper() {
  const auto* here = static_cast<const char*>(__builtin_frame_address(0));
  nest.is_full |= static_cast<std::size_t>(nest.stack_start - here) > nest.stack_size - kSpareStack;
  if (!nest.is_full) {
    ++nest.depth;
    nest.emit();
  }
  return TRUE;
}

void measure(const char* kind, std::size_t stack_size, std::function<void()> emit) {
  nest = {std::move(emit), stack_size};
  const auto run = [](void*) -> void* {
    nest.stack_start = static_cast<const char*>(__builtin_frame_address(0));
    nest.emit();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread{};
  g_assert_cmpint(pthread_create(&thread, &attributes, run, nullptr), ==, 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  g_assert_true(nest.is_full);
  std::printf("%s %d\n", kind, nest.depth);
}

// An instance of a new type with the signal "nest", which takes an int.
struct Subject {
  GType type = new_type();
  guint signal = new_signal(type, "nest", G_SIGNAL_RUN_LAST, G_TYPE_INT);
  Object object = new_object(type);

  void connect(const char* name = "nest") const {
    g_signal_connect(object.get(), name, callback(go_deeper), nullptr);
  }
  [[nodiscard]] std::function<void()> emitter() const {
    return [this] { g_signal_emit(object.get(), signal, 0, 1); };
  }
};

void measure_handlers(std::size_t stack) {
  const Subject plain;
  plain.connect();
  measure("one-handler", stack, plain.emitter());
  measure("by-name", stack, [&] { g_signal_emit_by_name(plain.object.get(), "nest", 1); });
  GValue values[] = {pointer_value(plain.object.get()), G_VALUE_INIT};
  g_value_init(&values[1], G_TYPE_INT);
  measure("emitv", stack, [&] { g_signal_emitv(values, plain.signal, 0, nullptr); });
  plain.connect();
  measure("two-handlers", stack, plain.emitter());

  // As the language bindings have.
  g_object_add_toggle_ref(
      plain.object.get(), [](gpointer, GObject*, gboolean) {}, nullptr);
  measure("toggle-reference", stack, plain.emitter());

  const Subject watched;
  const Object listener = new_object();
  g_signal_connect_object(watched.object.get(), "nest", callback(go_deeper), listener.get(), {});
  measure("connect-object", stack, watched.emitter());

  const Subject closed;
  g_signal_connect_closure(closed.object.get(), "nest",
                           g_cclosure_new(callback(go_deeper), nullptr, nullptr), FALSE);
  measure("closure", stack, closed.emitter());

  // The same notification would restart, so each level notifies an object of its own.
  g_autoptr(GParamSpec) property =
      g_param_spec_int("level", nullptr, nullptr, 0, 1, 0, G_PARAM_READABLE);
  measure("notify", stack, [&] {
    const Object own = new_object();
    g_signal_connect(own.get(), "notify", callback(go_deeper), nullptr);
    g_object_notify_by_pspec(own.get(), property);
  });
}

void measure_signatures(std::size_t stack) {
  const Subject subject;
  GObject* object = subject.object.get();
  const guint event = g_signal_new("event", subject.type, G_SIGNAL_RUN_LAST, 0,
                                   g_signal_accumulator_true_handled, nullptr, nullptr,
                                   G_TYPE_BOOLEAN, 3, G_TYPE_DOUBLE, G_TYPE_STRING, G_TYPE_OBJECT);
  subject.connect("event");
  gboolean handled = FALSE;
  measure("accumulator", stack, [&] { g_signal_emit(object, event, 0, 1., "", object, &handled); });

  const guint copying = new_signal(subject.type, "copying", G_SIGNAL_RUN_LAST, G_TYPE_BYTES);
  subject.connect("copying");
  subject.connect("copying");
  g_autoptr(GBytes) bytes = g_bytes_new_static("", 0);
  measure("copied-argument", stack, [&] { g_signal_emit(object, copying, 0, bytes); });

  const guint custom = g_signal_new(
      "custom", subject.type, G_SIGNAL_RUN_LAST, 0, nullptr, nullptr,
      [](auto... all) { g_cclosure_marshal_VOID__VOID(all...); }, G_TYPE_NONE, 0);
  subject.connect("custom");
  measure("own-marshaller", stack, [&] { g_signal_emit(object, custom, 0); });
}

void measure_class_handlers_and_hooks(std::size_t stack) {
  Subject subject;
  subject.signal =
      g_signal_new_class_handler("classy", subject.type, G_SIGNAL_RUN_LAST, callback(go_deeper),
                                 nullptr, nullptr, nullptr, G_TYPE_NONE, 1, G_TYPE_INT);
  measure("class-handler", stack, subject.emitter());

  subject.object = new_object(new_type(subject.type));
  g_signal_override_class_handler(
      "classy", G_OBJECT_TYPE(subject.object.get()),
      callback([](GObject* self, int n) { g_signal_chain_from_overridden_handler(self, n); }));
  measure("chain", stack, subject.emitter());

  const Subject hooked;
  g_signal_add_emission_hook(
      hooked.signal, 0, [](auto...) { return go_deeper(); }, nullptr, nullptr);
  measure("hook", stack, hooked.emitter());
}

}  // namespace
}  // namespace stress

int main() {
  constexpr std::size_t kStack = 4 << 20;
  g_log_set_always_fatal(GLogLevelFlags(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  stress::measure_handlers(kStack);
  stress::measure_signatures(kStack);
  stress::measure_class_handlers_and_hooks(kStack);
}
