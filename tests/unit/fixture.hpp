// Types, instances and signals for tests that use the core directly, in a process that never
// attaches. The host's signal system is left alone, so nothing sweeps an object but the fixture.
#pragma once

#include <glib-object.h>
#include <gtest/gtest.h>

#include <functional>
#include <list>
#include <string>
#include <vector>

#include "handlers/connect.hpp"
#include "host/object.hpp"
#include "registry/signal.hpp"
#include "tests/support/trace.hpp"

namespace gsig::test {

// Every type that new_type() makes has this class, with the slot empty.
struct BellClass {
  GObjectClass parent;
  GCallback slot;
};
struct BellInterface {
  GTypeInterface parent;
  GCallback slot;
};

GType new_type(GType parent = G_TYPE_OBJECT);
GType new_interface();
void implement(GType type, GType interface);
BellClass& class_of(GType type);

// An object that is swept before it dies, as it would be in an attached process.
class Bell {
 public:
  explicit Bell(GType type) : object_(G_OBJECT(g_object_new(type, nullptr))) {}
  Bell(const Bell&) = delete;
  Bell& operator=(const Bell&) = delete;
  ~Bell();

  [[nodiscard]] GObject* object() const { return object_; }
  [[nodiscard]] GTypeInstance* get() const { return &object_->g_type_instance; }
  [[nodiscard]] Instance instance() const { return {get(), true}; }
  [[nodiscard]] guint references() const { return g_atomic_int_get(&object_->ref_count); }

 private:
  GObject* object_;
};

[[nodiscard]] bool has_record(const GTypeInstance* instance);

struct Definition {
  const char* name = "ring";
  guint flags = G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED;
  NewClosure class_closure = {};
  GSignalAccumulator accumulator = nullptr;
  GClosureMarshal marshaller = nullptr;
  GType result = G_TYPE_NONE;
  std::vector<GType> parameters = {};
};

SignalSpec spec_of(GType owner, const Definition& definition);
Signal& define(GType owner, const Definition& definition = {});

// The data of a handler of a signal without parameters. A call notes its label and its release
// notes "~label". Each then does its action, if it has one.
struct Listener {
  static void call(gpointer instance, Listener* self);
  static void release(gpointer self, GClosure* closure);

  std::string label;
  std::function<void()> on_call = nullptr;
  std::function<void()> on_release = nullptr;
};

// Gives each test a new type and an instance of it. A message that the test does not read with
// logged() fails it.
class CoreTest : public testing::Test {
 protected:
  ~CoreTest() override;
  void SetUp() override { trace(); }

  // It lasts as long as `bell`.
  Listener* listener(Listener made);
  // Floating. It calls and releases the listener.
  GClosure* closure_of(Listener made);
  HandlerId connect(const ConnectTarget& target, Listener made);

 private:
  std::list<Listener> listeners_;

 protected:
  const GType type = new_type();
  const Bell bell{type};
};

// Sets a variable until the end of the scope.
template <typename T>
class Temporarily {
 public:
  Temporarily(T& variable, T value)
      : variable_(variable), before_(std::exchange(variable, value)) {}
  Temporarily(const Temporarily&) = delete;
  Temporarily& operator=(const Temporarily&) = delete;
  ~Temporarily() { variable_ = before_; }

 private:
  T& variable_;
  T before_;
};

}  // namespace gsig::test
