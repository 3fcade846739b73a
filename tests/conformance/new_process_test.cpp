// Rules about the first use of signals in a process, and those that change it for good. GTest runs
// death tests before all others, so each of these forks from a process that has not used GObject.
#include <sys/resource.h>

#include <cstdio>
#include <cstdlib>

#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

// The usual fixture, made in the child so that the parent stays unused.
class NewProcess : public SignalTest {
 public:
  using SignalTest::add_hook;
  using SignalTest::connect;
  using SignalTest::define;
  using SignalTest::emit;
  using SignalTest::id;
  using SignalTest::object;
  using SignalTest::type;

 private:
  void TestBody() override {}
};

// Runs a child that hands back some text, and expects that text.
void expect_from_new_process(const std::function<std::string()>& child,
                             const std::string& expected) {
  EXPECT_EXIT(
      {
        (void)std::fputs(child().c_str(), stderr);
        std::_Exit(0);
      },
      testing::ExitedWithCode(0), testing::Eq(expected));
}

constexpr unsigned kDeprecated = G_SIGNAL_RUN_LAST | G_SIGNAL_DEPRECATED;

std::string deprecation() {
  return warning(
      "The signal Thing::go is deprecated and shouldn't be used anymore. It will be removed in a "
      "future version.");
}

TEST(NewProcessDeathTest, SignalHandlerAndHookIdsStartAtOne) {
  expect_from_new_process(
      [] {
        NewProcess process;
        const guint signal = process.define();
        const gulong handler = process.connect("a");
        return text("%u %u %lu %lu", g_signal_lookup("notify", G_TYPE_OBJECT), signal, handler,
                    process.add_hook("hook"));
      },
      "1 2 1 1");
}

TEST(NewProcessDeathTest, TheFirstConnectionAndEmissionLeaveErrnoAlone) {
  expect_from_new_process(
      [] {
        NewProcess process;
        process.define();
        errno = EDOM;
        process.connect("a");
        process.emit();
        return std::to_string(errno);
      },
      std::to_string(EDOM));
}

TEST(NewProcessDeathTest, ADeprecatedSignalIsReportedWhenConnectedHookedOrOverridden) {
  expect_from_new_process(
      [] {
        g_setenv("G_ENABLE_DIAGNOSTIC", "1x", TRUE);
        NewProcess process;
        process.define({.owner = thing_type(), .flags = kDeprecated});
        process.connect("a");
        process.connect("b");
        process.add_hook("hook");
        g_signal_override_class_closure(process.id, process.type, closure("class"));
        return logged() + process.emit();
      },
      deprecation() + deprecation() + deprecation() + deprecation() + "hook a b class");
}

TEST(NewProcessDeathTest, ADeprecatedSignalIsReportedBeforeADetailIsRefused) {
  expect_from_new_process(
      [] {
        g_setenv("G_ENABLE_DIAGNOSTIC", "1", TRUE);
        NewProcess process;
        process.define({.owner = thing_type(), .flags = kDeprecated});
        process.connect("a", {.signal = "go::red"});
        return logged();
      },
      deprecation() + misuse("signal 'go::red' does not support details"));
}

TEST(NewProcessDeathTest, ConnectingAClosureOrAnObjectToADeprecatedSignalIsNotReported) {
  expect_from_new_process(
      [] {
        g_setenv("G_ENABLE_DIAGNOSTIC", "1", TRUE);
        NewProcess process;
        process.define({.owner = thing_type(), .flags = kDeprecated});
        g_signal_connect_closure(process.object, "go", closure("a"), FALSE);
        g_signal_connect_closure_by_id(process.object, process.id, 0, closure("b"), FALSE);
        const std::string calls = process.emit();
        g_signal_connect_object(process.object, "go", G_CALLBACK(call), process.object, {});
        const std::string so_far = calls + logged();
        g_signal_connect_object(process.object, "go", G_CALLBACK(call), nullptr, {});
        return so_far + ", then " + logged();
      },
      "a b, then " + deprecation());
}

TEST(NewProcessDeathTest, DiagnosticsAreOffUnlessTheVariableBeganWithOneAtTheFirstConnect) {
  for (const char* setting : {"0", "true", "", "unset"}) {
    expect_from_new_process(
        [setting] {
          g_setenv("G_ENABLE_DIAGNOSTIC", setting, TRUE);
          if (g_str_equal(setting, "unset")) {
            g_unsetenv("G_ENABLE_DIAGNOSTIC");
          }
          NewProcess process;
          process.connect("not-deprecated", {.signal = "notify"});
          g_setenv("G_ENABLE_DIAGNOSTIC", "1", TRUE);
          process.define({.flags = kDeprecated});
          process.connect("a");
          return logged() + process.emit();
        },
        "a");
  }
}

#if GLIB_SIZEOF_VOID_P == 8
TEST(NewProcessDeathTest, AnOverrideOfNotifyRunsOnlyOnceAHandlerIsConnected) {
  expect_from_new_process(
      [] {
        NewProcess process;
        g_signal_override_class_closure(
            1, process.type,
            g_cclosure_new_swap(G_CALLBACK(call_swapped), callee("override"), nullptr));
        g_object_notify(process.object, "width");
        process.connect("a", {.signal = "notify"});
        g_object_notify(process.object, "width");
        return trace();
      },
      "override a");
}
#endif

TEST(NewProcessDeathTest, The65536thBlockAborts) {
  const auto block_too_often = [] {
    const rlimit no_core_file{};
    setrlimit(RLIMIT_CORE, &no_core_file);
    NewProcess process;
    g_log_set_default_handler(g_log_default_handler, nullptr);
    const gulong handler = process.connect("a", {.signal = "notify"});
    for (int i = 0; i < 65536; ++i) {
      g_signal_handler_block(process.object, handler);
    }
  };
  EXPECT_DEATH(block_too_often(),
               "GLib-GObject-ERROR.*:[0-9]+: handler block_count overflow, please report");
}

}  // namespace
}  // namespace gsig::test
