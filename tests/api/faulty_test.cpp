// Tests of which some are meant to fail under `gsignal check`, for test_frameworks.py.
#include <gsignal/gtest.hpp>

#include "fixture.hpp"

namespace {

const bool kFindingsFailTests = gsig::fail_tests_on_findings();

class Faulty : public ApiTest {
 protected:
  void misspell() {
    g_signal_emit_by_name(door, "opend");
    EXPECT_TRUE(logged("opend", ""));
  }
};

TEST_F(Faulty, Finding) { misspell(); }

TEST_F(Faulty, Between) {
  const gsig::Mark mark;
  g_signal_emit_by_name(door, "opened");
  EXPECT_TRUE(gsig::no_findings_since(mark));
}

TEST_F(Faulty, Again) { misspell(); }

}  // namespace
