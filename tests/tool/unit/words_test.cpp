#include <gtest/gtest.h>

#include "tool/base/text.hpp"
#include "tool/render/report.hpp"

namespace gsig::tool::words_test {
namespace {

TEST(Printable, KeepsTextInAnyScript) {
  EXPECT_EQ(printable("é 日本 \U0001F600"), "é 日本 \U0001F600");
}

TEST(Printable, EscapesControlsAndWhatIsNotUtf8) {
  EXPECT_EQ(printable(std::string_view{"\33\0\x7f", 3}), R"(\x1b\x00\x7f)");
  EXPECT_EQ(printable("\xc2\x9b"), R"(\xc2\x9b)");          // A control of two bytes.
  EXPECT_EQ(printable("\xc0\xaf"), R"(\xc0\xaf)");          // Too long a form.
  EXPECT_EQ(printable("\xed\xa0\x80"), R"(\xed\xa0\x80)");  // A surrogate.
  EXPECT_EQ(printable("a\xe6\x97"), R"(a\xe6\x97)");        // Cut short.
}

TEST(Tables, AlignByTheColumnsThatTextTakes) {
  Report report;
  report.table({{"1", "日本", "x"}, {"22", "abc", "y"}}, 1);
  EXPECT_EQ(report.pending(), "   1  日本  x\n  22  abc   y\n");
}

TEST(Paragraphs, GoOnAfterAWordThatIsLongerThanALine) {
  const std::string word(200, 'x');
  Report report;
  report.paragraph(word + " end");
  EXPECT_EQ(report.pending(), "  " + word + "\n  end\n");
}

}  // namespace
}  // namespace gsig::tool::words_test
