// The fixture of the GTest tests here: an instance with one signal, and a watch on the log.
//
// Invariant: a test fails if it logs a message that it does not take with take_messages().
#pragma once

#include <gsignal/gsignal.h>
#include <gtest/gtest.h>

#include <functional>
#include <mutex>
#include <utility>
#include <vector>

#include "support.hpp"

namespace stress {

class Fixture : public testing::Test {
 protected:
  void SetUp() override {
    g_log_set_default_handler(record_message, this);
    ASSERT_TRUE(gsignal_is_attached());
  }

  void TearDown() override {
    object.reset();
    EXPECT_EQ(take_messages(), std::vector<std::string>{});
    g_log_set_default_handler(g_log_default_handler, nullptr);
  }

  std::vector<std::string> take_messages() {
    const std::scoped_lock lock{mutex_};
    return std::exchange(messages_, {});
  }

  // Takes the messages, of which there must be one.
  testing::AssertionResult logged(const char* pattern) {
    const std::vector<std::string> messages = take_messages();
    if (messages.size() == 1 && g_pattern_match_simple(pattern, messages[0].c_str()))
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "logged " << testing::PrintToString(messages);
  }

  // Connects `body` to a signal without parameters. `released` is its destroy notifier.
  static gulong connect(gpointer instance, const char* signal, std::function<void()> body,
                        std::function<void()> released = {}) {
    return g_signal_connect_data(instance, signal, callback(Lambdas::call),
                                 new Lambdas{std::move(body), std::move(released)},
                                 Lambdas::release, G_CONNECT_SWAPPED);
  }

  // The same as a floating closure.
  static GClosure* new_closure(std::function<void()> body, std::function<void()> released = {}) {
    return g_cclosure_new_swap(callback(Lambdas::call),
                               new Lambdas{std::move(body), std::move(released)}, Lambdas::release);
  }

  void emit() const { g_signal_emit(object.get(), tick, 0); }

  const GType type = new_type();
  const guint tick = new_signal(type, "tick");
  Object object = new_object(type);
  std::function<void()> while_logging;

 private:
  struct Lambdas {
    static void call(Lambdas* lambdas) { lambdas->body(); }
    static void release(gpointer data, GClosure* /*closure*/) {
      const std::unique_ptr<Lambdas> lambdas{static_cast<Lambdas*>(data)};
      if (lambdas->released)
        lambdas->released();
    }

    std::function<void()> body;
    std::function<void()> released;
  };

  static void record_message(const char* /*domain*/, GLogLevelFlags /*level*/, const char* text,
                             gpointer data) {
    auto& self = *static_cast<Fixture*>(data);
    if (self.while_logging)
      self.while_logging();
    const std::scoped_lock lock{self.mutex_};
    self.messages_.emplace_back(text);
  }

  std::mutex mutex_;
  std::vector<std::string> messages_;
};

}  // namespace stress
