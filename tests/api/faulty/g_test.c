// Tests of which some are meant to fail, for test_frameworks.py.
#include <gsignal/gsignal.h>

static void on_left_behind(void) {}

static void connect_to(const char* signal) {
  g_autoptr(GObject) object = g_object_new(G_TYPE_OBJECT, NULL);
  g_signal_connect(object, signal, on_left_behind, NULL);
}

static void correct(void) { connect_to("notify"); }

static void misspell(void) { connect_to("notfiy"); }

static void assert_findings(void) {
  g_autoptr(GsignalMark) mark = gsignal_mark_new();
  misspell();
  gsignal_assert_no_findings_since(mark);
}

static void leave_handler(void) {
  g_autoptr(GObject) object = g_object_new(G_TYPE_OBJECT, NULL);
  g_autoptr(GsignalMark) mark = gsignal_mark_new();
  g_signal_connect(object, "notify", on_left_behind, NULL);
  gsignal_assert_no_handlers_since(mark);
}

int main(int argc, char** argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_log_set_always_fatal(G_LOG_FATAL_MASK);  // GLib's own warning must not be what fails a test.
  gsignal_test_add_func("/before", correct);
  gsignal_test_add_func("/finding", misspell);
  gsignal_test_add_func("/between", correct);
  gsignal_test_add_func("/again", misspell);
  g_test_add_func("/asserted", assert_findings);
  g_test_add_func("/left", leave_handler);
  return g_test_run();
}
