// libgsignal in GoogleTest: assertions on a mark, and tests that their own findings fail.
//
// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gtest/gtest.h>

#include <string>

#include <gsignal/gsignal.hpp>

namespace gsig::inline v1 {
namespace internal {

inline testing::AssertionResult fails_unless_empty(const std::string& report) {
  return report.empty() ? testing::AssertionSuccess() : testing::AssertionFailure() << report;
}

class FindingsListener : public testing::EmptyTestEventListener {
 private:
  void OnTestStart(const testing::TestInfo& /*test*/) override { start_ = Mark(); }

  // Comes after the fixture's destructor, and before the listeners that print the result.
  void OnTestEnd(const testing::TestInfo& test) override {
    if (const std::string report = start_.findings_report(); !report.empty())
      ADD_FAILURE_AT(test.file(), test.line()) << report;
  }

  Mark start_;
};

}  // namespace internal

// For EXPECT_TRUE. It fails when the library passes through.
inline testing::AssertionResult no_handlers_since(const Mark& mark) {
  return internal::fails_unless_empty(mark.handlers_report());
}

// For EXPECT_TRUE. Without `gsignal check` it always holds.
inline testing::AssertionResult no_findings_since(const Mark& mark) {
  return internal::fails_unless_empty(mark.findings_report());
}

// From now on, a finding of `gsignal check` fails the test during which it is made. Call it in
// main(), or with gtest_main to initialize a global. Further calls do nothing.
inline bool fail_tests_on_findings() {
  static const bool is_installed = [] {
    testing::UnitTest::GetInstance()->listeners().Append(new internal::FindingsListener);
    return true;
  }();
  return is_installed;
}

}  // namespace gsig::inline v1
