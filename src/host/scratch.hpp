// A throwaway object whose `notify` signal the probes and the self-test exercise.
//
// Invariant: it registers no type, property or signal, and makes no quark that GObject lacks.
#pragma once

#include <glib-object.h>

#include <array>

#include "host/function_table.hpp"

namespace gsig::host {

inline constexpr guint kNotifyId = 1;

class Scratch {
 public:
  struct Counts {
    int calls = 0;
    int releases = 0;
  };

  explicit Scratch(const FunctionTable& functions) : functions_{functions} {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    g_object_unref(object_);
    g_param_spec_unref(property_);
  }

  [[nodiscard]] GObject* object() const { return object_; }

  // A floating closure that counts its calls and its release. It suits any signal with no result.
  [[nodiscard]] static GClosure* counting_closure(Counts& counts) {
    constexpr auto called = +[](Counts* data) { ++data->calls; };
    return g_cclosure_new_swap(G_CALLBACK(called), &counts, [](gpointer data, GClosure*) {
      ++static_cast<Counts*>(data)->releases;
    });
  }

  gulong connect(GClosure* closure) const {
    return functions_.g_signal_connect_closure_by_id(object_, kNotifyId, 0U, closure, FALSE);
  }
  // Emits `notify` directly.
  void emit() const { functions_.g_signal_emit(object_, kNotifyId, 0U, property_); }
  // Emits it with g_signal_emitv(), and the property in a value of the wrong type.
  void emit_mistyped() const {
    std::array<GValue, 2> values{};
    g_value_set_pointer(g_value_init(values.data(), G_TYPE_POINTER), object_);
    g_value_set_pointer(g_value_init(&values[1], G_TYPE_POINTER), property_);
    functions_.g_signal_emitv(values.data(), kNotifyId, 0U, nullptr);
  }
  // Has the host emit it, as for a changed property.
  void notify() const { g_object_notify_by_pspec(object_, property_); }

 private:
  const FunctionTable& functions_;
  GObject* object_ = static_cast<GObject*>(g_object_new(G_TYPE_OBJECT, nullptr));
  GParamSpec* property_ = g_param_spec_ref_sink(
      g_param_spec_pointer("notify", nullptr, nullptr,
                           static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_NAME)));
};

}  // namespace gsig::host
