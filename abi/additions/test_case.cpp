// A g_test case that its own findings fail.
#include <gsignal/gsignal.h>

#include "abi/facade/require.hpp"

namespace {

void run_and_check_findings(gconstpointer test_func) {
  GsignalMark* mark = gsignal_mark_new();
  reinterpret_cast<GTestFunc>(const_cast<gpointer>(test_func))();

  g_autoptr(GError) error = nullptr;
  const bool is_clean = gsignal_mark_check_findings(mark, &error);
  gsignal_mark_free(mark);
  if (is_clean)
    return;
  // The reason of a failure has to fit on TAP's one line.
  g_test_message("%s", error->message);
  g_test_fail_printf("'gsignal check' has made findings in this test");
}

}  // namespace

void gsignal_test_add_func(const gchar* testpath, GTestFunc test_func) {
  GSIGNAL_REQUIRE(test_func != NULL);
  g_test_add_data_func(testpath, reinterpret_cast<gconstpointer>(test_func),
                       run_and_check_findings);
}
