// Proves that the suite runs on what its environment asks for. A library that was not loaded, or
// that passed every call through, would pass all the other tests.
#include <dlfcn.h>

#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

TEST(Setup, TheEngineIsAttachedIfItIsRequiredAndPassesThroughIfItIsOff) {
  const auto is_attached =
      reinterpret_cast<gboolean (*)()>(dlsym(RTLD_DEFAULT, "gsignal_is_attached"));
  const char* mode = g_getenv("GSIGNAL_MODE");
  ASSERT_TRUE(mode == nullptr || is_attached != nullptr) << "libgsignal is not loaded";
  if (is_attached != nullptr) {
    EXPECT_EQ(is_attached(), g_strcmp0(mode, "off") != 0);
  }
}

TEST(Setup, TheGLibThatWasAskedForIsTheOneLoaded) {
  EXPECT_TRUE(glib_at_least(74));
  if (const char* wanted = g_getenv("GSIGNAL_TEST_GLIB")) {
    EXPECT_EQ(text("%u.%u", glib_major_version, glib_minor_version), wanted);
  }
}

}  // namespace
}  // namespace gsig::test
