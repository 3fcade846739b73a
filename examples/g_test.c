/* A g_test with a spy and a mark. Under `gsignal check`, a finding fails the test that caused it.
 */
#include <gio/gio.h>
#include <gsignal/gsignal.h>

static void on_activate(void) {}

static gboolean activate(gpointer action) {
  g_action_activate(action, g_variant_new_string("Ada"));
  return G_SOURCE_REMOVE;
}

static void test_activates_once(void) {
  g_autoptr(GSimpleAction) action = g_simple_action_new("greet", G_VARIANT_TYPE_STRING);
  g_autoptr(GsignalSpy) spy = gsignal_spy_new(action, "activate", NULL);
  g_idle_add(activate, action);

  g_assert_true(gsignal_spy_wait(spy, 1, 5 * G_TIME_SPAN_SECOND, NULL));
  GVariant* name = g_value_get_variant(gsignal_spy_get_argument(spy, 0, 0));
  g_assert_cmpstr(g_variant_get_string(name, NULL), ==, "Ada");
}

static void test_cleans_up(void) {
  g_autoptr(GSimpleAction) action = g_simple_action_new("greet", NULL);
  g_autoptr(GsignalMark) mark = gsignal_mark_new();
  gulong id = g_signal_connect(action, "activate", on_activate, NULL);
  g_clear_signal_handler(&id, action);
  gsignal_assert_no_handlers_since(mark);
}

int main(int argc, char** argv) {
  g_test_init(&argc, &argv, NULL);
  gsignal_test_add_func("/action/activates-once", test_activates_once);
  gsignal_test_add_func("/action/cleans-up", test_cleans_up);
  return g_test_run();
}
