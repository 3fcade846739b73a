#include "tool/cli/options.hpp"

#include <gtest/gtest.h>

#include "tool/base/error.hpp"

namespace gsig::tool::options_test {
namespace {

Options parse(const Texts& words) { return parse_options(words).value_or(Options{}); }

Texts with_operand(Texts words) {
  words.emplace_back("app");
  return words;
}

// The option, with the first value that it accepts.
Texts words_for(const Command& command, const Option& option) {
  if (option.value == nullptr)
    return {option.name};
  for (const char* value : {"7", "1M", "16ms", "self", "live", "calls"}) {
    try {
      (void)parse({command.name, option.name, value, "app"});
      return {option.name, value};
    } catch (const Error&) {
      continue;
    }
  }
  ADD_FAILURE() << "no value for " << option.name;
  return {};
}

void expect_both_taken(const Command& command, const Option& first, const Option& second) {
  Texts words{command.name};
  for (const Option* option : {&first, &second}) {
    const Texts more = words_for(command, *option);
    words.insert(words.end(), more.begin(), more.end());
  }
  for (const bool has_dashes : {false, true}) {
    if (has_dashes)
      words.emplace_back("--");
    const Options options = parse(with_operand(words));
    EXPECT_EQ(options.given, (std::vector{&first, &second})) << join(words, " ");
    EXPECT_EQ(options.operands, Texts{"app"}) << join(words, " ");
  }
}

TEST(Options, EveryPairWorksInEitherOrderWithOrWithoutDashes) {
  for (const Command& command : all_commands()) {
    for (const Option& first : all_options()) {
      for (const Option& second : all_options()) {
        if ((first.verbs & second.verbs & command.verb) != 0)
          expect_both_taken(command, first, second);
      }
    }
  }
}

TEST(Options, AValueMayBeJoinedToItsOption) {
  const Options options = parse({"check", "--json=a=b", "-oc", "app"});
  EXPECT_EQ(options.json, "a=b");
  EXPECT_EQ(options.output, "c");
}

TEST(Options, TheProgramsWordsAreItsOwn) {
  EXPECT_EQ(parse({"check", "app", "--help", "--", ""}).operands,
            (Texts{"app", "--help", "--", ""}));
  EXPECT_EQ(parse({"check", "--", "--abort"}).operands, Texts{"--abort"});
}

TEST(Options, AnotherOptionIsNoValueAndAFlagTakesNone) {
  EXPECT_THROW((void)parse({"check", "--json", "--abort", "app"}), Error);
  EXPECT_THROW((void)parse({"check", "--abort=no", "app"}), Error);
  EXPECT_EQ(parse({"check", "--json", "-", "app"}).json, "-");
}

}  // namespace
}  // namespace gsig::tool::options_test
