#include "tool/cli/options.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "tool/base/error.hpp"
#include "tool/cli/help.hpp"

namespace gsig::tool {
namespace {

std::string command_names() {
  Texts names;
  for (const Command& command : all_commands()) {
    names.emplace_back(command.name);
  }
  return listed(names, "or");
}

const Command& find_command(const std::string& word) {
  if (word.starts_with('-'))
    fail("a command is needed: {} (see gsignal --help)", command_names());
  for (const Command& command : all_commands()) {
    if (command.name == word)
      return command;
  }
  fail("'{}' is not a command: use {}", word, command_names());
}

const Option* find_option(const Command& command, std::string_view name) {
  for (const Option& option : all_options()) {
    if ((option.verbs & command.verb) != 0 &&
        (option.name == name || (option.short_name != nullptr && option.short_name == name)))
      return &option;
  }
  return nullptr;
}

bool asks_for_help(std::string_view word) { return word == "--help" || word == "-h"; }

// Takes the option at the front of `rest`, with its value: --name VALUE, --name=VALUE or -oVALUE.
void take_option(Options& options, std::span<const std::string>& rest) {
  const std::string& word = rest.front();
  rest = rest.subspan(1);
  const bool is_long = word.starts_with("--");
  const std::string name = word.substr(0, is_long ? word.find('=') : 2);
  const Option* option = find_option(*options.command, name);
  if (option == nullptr)
    fail("gsignal {0} has no option {1} (see gsignal {0} --help)", options.command->name, name);

  Argument argument{option->name, {}};
  if (word.size() > name.size()) {
    if (option->value == nullptr)
      fail("{} takes no value", name);
    argument.text = word.substr(name.size() + (is_long ? 1 : 0));
  } else if (option->value != nullptr && !rest.empty() && rest.front() != "--" &&
             find_option(*options.command, rest.front()) == nullptr) {
    argument.text = rest.front();
    rest = rest.subspan(1);
  }
  if (option->value != nullptr && argument.text.empty())
    fail("{} needs its {}", option->name, option->value);
  option->take(options, argument);
  options.given.push_back(option);
}

}  // namespace

double Argument::number(std::string_view expected, double least, double most,
                        std::string_view units) const {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, value);
  const std::size_t unit = rest + 1 == end ? units.find(*rest) : std::string_view::npos;
  if (unit != std::string_view::npos)
    value = std::ldexp(value, 10 * static_cast<int>(unit + 1));
  if (error != std::errc{} || (rest != end && unit == std::string_view::npos) ||
      !(least <= value && value <= most))
    fail("{} takes {}, not '{}'", option, expected, text);
  return value;
}

int Argument::whole(int least, int most) const {
  const bool is_whole = text.find_first_not_of("0123456789") == std::string::npos;
  return static_cast<int>(number(fmt::format("a whole number from {} to {}", least, most), least,
                                 is_whole ? most : -1));
}

std::uint64_t Argument::time() const {
  constexpr double kShortest = 1e3;
  constexpr double kLongest = 3600e9;
  double value = 0;
  const char* end = text.data() + text.size();
  const std::string_view unit{std::from_chars(text.data(), end, value).ptr, end};
  value *= unit == "us" ? 1e3 : unit == "ms" ? 1e6 : unit == "s" ? 1e9 : 0;
  if (!(kShortest <= value && value <= kLongest))
    fail("{} takes a time from 1us to 3600s, such as 16ms, not '{}'", option, text);
  return std::llround(value);
}

std::size_t sort_key(const Options& options, std::span<const char* const> keys) {
  const auto found = std::find(keys.begin(), keys.end(), options.sort);
  if (found == keys.end() && !options.sort.empty())
    fail("--sort takes {}, not '{}'", listed(Texts(keys.begin(), keys.end()), "or"), options.sort);
  return found != keys.end() ? found - keys.begin() : 0;
}

std::optional<Options> parse_options(std::span<const std::string> words) {
  const std::string first = words.empty() ? "-" : words.front();
  if (asks_for_help(first) || first == "--version") {
    fmt::print("{}", asks_for_help(first) ? general_help() : "gsignal " GSIGNAL_RELEASE "\n");
    return std::nullopt;
  }
  Options options;
  const Command& command = find_command(first);
  options.command = &command;

  // A program's words arrive as they were given, so its name ends the options.
  std::span<const std::string> rest = words.subspan(1);
  while (!rest.empty() && rest.front() != "--") {
    if (asks_for_help(rest.front())) {
      fmt::print("{}", help_for(command));
      return std::nullopt;
    }
    if (rest.front().starts_with('-')) {
      take_option(options, rest);
    } else if (command.mode) {
      break;
    } else {
      options.operands.push_back(rest.front());
      rest = rest.subspan(1);
    }
  }
  rest = rest.subspan(!rest.empty() && rest.front() == "--" ? 1 : 0);
  options.operands.insert(options.operands.end(), rest.begin(), rest.end());

  if (command.mode && options.operands.empty())
    fail("no program to run: name it after --");
  if (!command.mode && options.operands.size() != 1)
    fail("gsignal {} takes one {}", command.name, command.operand);
  return options;
}

}  // namespace gsig::tool
