// What the tests of the additions share: a type with a few signals, a log that fails the test on
// any message that it does not take, and a way to keep a thread inside a handler.
#pragma once

#include <gsignal/gsignal.h>
#include <gtest/gtest.h>

#include <atomic>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

using Strings = std::vector<std::string>;

// A new type each time, so that a test can register signals of its own.
inline GType new_type(GType parent = G_TYPE_OBJECT, const char* name = nullptr) {
  static int count = 0;
  const std::string numbered = "Type" + std::to_string(++count);
  return g_type_register_static_simple(parent, name != nullptr ? name : numbered.c_str(),
                                       sizeof(GObjectClass), nullptr, sizeof(GObject), nullptr,
                                       GTypeFlags{});
}

inline guint add_signal(GType owner, const char* name, GType result, std::vector<GType> parameters,
                        GSignalCMarshaller marshaller = nullptr) {
  return g_signal_newv(name, owner, GSignalFlags(G_SIGNAL_RUN_LAST | G_SIGNAL_DETAILED), nullptr,
                       nullptr, nullptr, marshaller, result, parameters.size(), parameters.data());
}

// void rung(int), void opened(), int asked(int)
inline GType door_type() {
  static const GType type = [] {
    const GType door = new_type(G_TYPE_OBJECT, "Door");
    add_signal(door, "rung", G_TYPE_NONE, {G_TYPE_INT});
    add_signal(door, "opened", G_TYPE_NONE, {});
    add_signal(door, "asked", G_TYPE_INT, {G_TYPE_INT});
    return door;
  }();
  return type;
}

inline GObject* new_object(GType type = door_type()) {
  return G_OBJECT(g_object_new(type, nullptr));
}

inline void ring(GObject* door, int times = 1) { g_signal_emit_by_name(door, "rung", times); }

// A door that emits "opened" and then "rung" when it is disposed, as a widget emits "destroy".
inline GObject* new_noisy_door() {
  static const GType type = new_type(door_type());
  GObject* door = new_object(type);
  G_OBJECT_GET_CLASS(door)->dispose = [](GObject* self) {
    g_signal_emit_by_name(self, "opened");
    ring(self);
    G_OBJECT_CLASS(g_type_class_peek(door_type()))->dispose(self);
  };
  return door;
}

inline void add_rings(GObject* /*door*/, int times, int* total) { *total += times; }

inline void count_release(gpointer count, GClosure* /*closure*/) { ++*static_cast<int*>(count); }

inline void wait_for(const std::atomic<bool>& flag) {
  while (!flag)
    g_usleep(100);
}

// The data of a handler of "rung" that stays inside until it is let go.
struct Gate {
  static void hold(GObject* /*door*/, int /*times*/, Gate* gate) {
    gate->entered = true;
    wait_for(gate->may_leave);
    gate->left = true;
  }

  std::atomic<bool> entered{false};
  std::atomic<bool> may_leave{false};
  bool left = false;  // Not atomic: ThreadSanitizer checks that waiting orders this write.
};

class ApiTest : public testing::Test {
 protected:
  ApiTest() { g_log_set_default_handler(record, this); }

  ~ApiTest() override {
    g_clear_object(&door);
    g_clear_error(&error);
    g_log_set_default_handler(g_log_default_handler, nullptr);
    EXPECT_EQ(messages_, Strings{});
  }

  // Takes the one message that has been logged, which must hold `text`. An empty `level` is any.
  testing::AssertionResult logged(const std::string& text, const char* level = "critical: ") {
    const std::scoped_lock lock(mutex_);
    const Strings messages = std::exchange(messages_, {});
    if (messages.size() == 1 && messages[0].starts_with(level) &&
        messages[0].find(text) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "logged " << testing::PrintToString(messages);
  }

  // Takes `error`.
  bool failed_with(GsignalError code) {
    g_autoptr(GError) taken = std::exchange(error, nullptr);
    return g_error_matches(taken, GSIGNAL_ERROR, code);
  }

  GObject* door = new_object();
  GError* error = nullptr;

 private:
  static void record(const char* /*domain*/, GLogLevelFlags level, const char* text,
                     gpointer data) {
    auto& test = *static_cast<ApiTest*>(data);
    const std::scoped_lock lock(test.mutex_);
    test.messages_.push_back(((level & G_LOG_LEVEL_CRITICAL) != 0 ? "critical: " : "other: ") +
                             std::string(text));
  }

  std::mutex mutex_;
  Strings messages_;
};
