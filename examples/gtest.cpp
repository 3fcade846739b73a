// A GTest with a spy and a mark. Under `gsignal check`, a finding fails the test that caused it.
#include <gio/gio.h>
#include <gsignal/gtest.hpp>

const bool findings_fail_tests = gsig::fail_tests_on_findings();

TEST(Store, SaysWhereAnItemWasAdded) {
  g_autoptr(GListStore) store = g_list_store_new(G_TYPE_OBJECT);
  g_autoptr(GObject) item = G_OBJECT(g_object_new(G_TYPE_OBJECT, nullptr));
  const gsig::Spy<guint, guint, guint> spy(store, "items-changed");

  g_list_store_append(store, item);
  ASSERT_TRUE(spy.wait(1));
  EXPECT_EQ(spy[0], std::tuple(0U, 0U, 1U));
}

TEST(Store, IsLeftWithoutHandlers) {
  g_autoptr(GListStore) store = g_list_store_new(G_TYPE_OBJECT);
  const gsig::Mark mark;
  {
    const gsig::Connection view = gsig::connect(store, "items-changed", [] {});
  }
  EXPECT_TRUE(gsig::no_handlers_since(mark));
}
