// The fixture for tests of GLib's public signal API. It uses nothing of libgsignal, so the same
// binary runs on stock GLib, which validates the expectations, and on the engine.
//
// Invariants:
//  - Each test has a type of its own, an instance of it, and usually one signal named "go".
//  - A test fails if a message was logged that it did not read with logged().
#pragma once

#include <glib-object.h>
#include <gtest/gtest.h>

#include <concepts>
#include <string>
#include <vector>

#include "tests/support/callees.hpp"
#include "tests/support/trace.hpp"
#include "tests/support/types.hpp"

namespace gsig::test {

inline constexpr unsigned kEveryStage =
    G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST | G_SIGNAL_RUN_CLEANUP;
inline constexpr unsigned kDetailed = G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED;
// G_SIGNAL_MUST_COLLECT makes each emission a full one, which collects its arguments into GValues.
inline constexpr unsigned kAlwaysFull = G_SIGNAL_RUN_LAST | G_SIGNAL_MUST_COLLECT;
inline constexpr guint kUnknownId = 999999;
// What a result's location holds before an emission.
inline constexpr int kUntouched = -99;

struct SignalOptions {
  const char* name = "go";
  GType owner = G_TYPE_INVALID;  // By default the test's type.
  unsigned flags = G_SIGNAL_RUN_LAST;
  GClosure* class_closure = nullptr;
  GSignalAccumulator accumulator = nullptr;
  GSignalCMarshaller marshaller = nullptr;
  GType returns = G_TYPE_NONE;
  std::vector<GType> parameters = {};
};

struct HandlerOptions {
  gpointer instance = nullptr;  // By default the test's object.
  const char* signal = "go";
  bool after = false;
  int result = 0;
  bool notes_release = false;
  Action on_release = {};  // Implies notes_release.
};

struct HookOptions {
  GQuark detail = 0;
  bool stays = true;
};

class SignalTest : public testing::Test {
 protected:
  SignalTest();
  ~SignalTest() override;

  // Registers a signal, which becomes `id`.
  guint define(SignalOptions options = {});
  // The same, with noting_marshaller and noting_va_marshaller.
  guint define_noting(SignalOptions options = {});
  // A class closure that calls the class slot of the test's type.
  [[nodiscard]] GClosure* slot_closure() const;

  // An object that lives until drop() or the end of the test.
  GObject* make(GType instance_type);
  void drop(GObject* instance);

  gulong connect(const char* label, const HandlerOptions& options = {}, Action action = {});
  gulong connect(const char* label, const std::invocable auto& action) {
    return connect(label, {}, action);
  }
  // Its release is noted.
  gulong add_hook(const char* label, HookOptions options = {}, Action action = {});
  gulong add_hook(const char* label, const std::invocable auto& action) {
    return add_hook(label, {}, action);
  }
  // Takes a floating closure, and holds it until the end of the test.
  GClosure* keep(GClosure* floating);

  // Each emits `id`, which has no parameters, sets `result` and returns the trace.
  std::string emit(GQuark detail = 0);
  std::string emit_on(gpointer instance, GQuark detail = 0);
  std::string emitv(GQuark detail = 0);
  // For use inside an emission. It leaves the trace and `result` alone, and returns its result.
  int emit_nested(GQuark detail = 0);

  const GType type;
  GObject* object;
  guint id = 0;
  int result = kUntouched;
  const GQuark red = g_quark_from_static_string("red");
  const GQuark blue = g_quark_from_static_string("blue");

  const Action note_stage = [this] { note(stage_of(g_signal_get_invocation_hint(object))); };
  const Action stop = [this] { g_signal_stop_emission(object, id, 0); };

 private:
  std::vector<GObject*> objects_;
  std::vector<GClosure*> closures_;
};

}  // namespace gsig::test
