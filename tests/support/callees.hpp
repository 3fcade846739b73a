// Callbacks of every kind that note their calls in the trace.
//
// Invariant: a Callee is never freed, since class closures and hooks outlive their test.
#pragma once

#include <glib-object.h>

#include <functional>
#include <string>

namespace gsig::test {

using Action = std::function<void()>;

// User data for the callbacks below. A call notes the label, acts, and returns the result.
struct Callee {
  std::string label;
  Action action;
  int result;
  Action release_action;
};

[[nodiscard]] Callee* callee(const char* label, Action action = {}, int result = 0);

// For signals without parameters.
int call(gpointer instance, Callee* callee);
// For any signal, when swapped.
int call_swapped(Callee* callee);
gboolean call_hook(GSignalInvocationHint* hint, guint count, const GValue* values, gpointer callee);
// Notes "~LABEL", then runs the release action.
void note_release(gpointer callee, GClosure* closure);

// A floating C closure for a signal without parameters.
[[nodiscard]] GClosure* closure(const char* label, Action action = {}, int result = 0);

// These note "values" and "va", then do as GLib's generic marshallers do.
void noting_marshaller(GClosure* closure, GValue* result, guint count, const GValue* values,
                       gpointer hint, gpointer marshal_data);
void noting_va_marshaller(GClosure* closure, GValue* result, gpointer instance, va_list arguments,
                          gpointer marshal_data, int count, GType* types);

// An accumulator that adds ints and notes "+N". A negative one ends the emission.
gboolean noting_sum(GSignalInvocationHint* hint, GValue* total, const GValue* item, gpointer data);

// A hint's run_type, such as "[first,new]", where "new" is G_SIGNAL_ACCUMULATOR_FIRST_RUN.
[[nodiscard]] std::string stage_of(const GSignalInvocationHint* hint);

// An action that happens only the first time.
[[nodiscard]] Action once(Action action);

// Notes "ref" and "unref" when an object with one reference gains a second, and loses it.
class ReferenceWatch {
 public:
  explicit ReferenceWatch(GObject* object);
  ReferenceWatch(const ReferenceWatch&) = delete;
  ~ReferenceWatch();

 private:
  static void on_toggle(gpointer watch, GObject* object, gboolean is_last);

  GObject* object_;
  bool noting_ = false;
};

// Owns a GValue.
class Value {
 public:
  explicit Value(int number) { g_value_set_int(g_value_init(&value_, G_TYPE_INT), number); }
  explicit Value(GObject* instance) { g_value_init_from_instance(&value_, instance); }
  Value(const Value&) = delete;
  ~Value() { g_value_unset(&value_); }

  GValue* get() { return &value_; }
  [[nodiscard]] int number() const { return g_value_get_int(&value_); }

 private:
  GValue value_{};
};

// A GValue that holds a pointer and needs no unsetting.
[[nodiscard]] GValue pointer_value(gpointer pointer);

}  // namespace gsig::test
