#include "tool/cli/help.hpp"

#include "tool/findings/kind.hpp"

namespace gsig::tool {
namespace {

std::string help_line(std::string_view term, std::string_view meaning) {
  return fmt::format("  {:<26}  {}\n", term, meaning);
}

}  // namespace

std::string general_help() {
  std::string text =
      "Find GObject signal bugs and costs in a program, unmodified.\n"
      "Usage: gsignal COMMAND [OPTIONS] -- PROGRAM [ARGUMENT...]\n\nCommands:\n";
  for (const Command& command : all_commands()) {
    text += help_line(command.name, command.summary);
  }
  return text + "\nOptions:\n" + help_line("-h,--help", "Print this help") +
         help_line("--version", "Print the version") + R"(
Examples:
  gsignal run -- gedit notes.txt
  gsignal check -- ./app
  gsignal profile --trace trace.json -- ./app
  gsignal census --every 10 -- ./daemon

See `gsignal COMMAND --help` and gsignal(1).
)";
}

std::string help_for(const Command& command) {
  std::string text =
      fmt::format("{}\nUsage: gsignal {} [OPTIONS] {}\n\nOptions:\n", command.summary, command.name,
                  command.mode ? "-- PROGRAM [ARGUMENT...]" : command.operand);
  text += help_line("-h,--help", "Print this help");
  for (const Option& option : all_options()) {
    if ((option.verbs & command.verb) == 0)
      continue;
    std::string term = option.short_name != nullptr
                           ? fmt::format("{},{}", option.short_name, option.name)
                           : option.name;
    if (option.value != nullptr)
      term += fmt::format(" {}", option.value);
    text += help_line(term, option.help);
  }
  if (command.verb == kCheck) {
    text += "\nFindings:\n";
    for (const Kind* kind : all_kinds()) {
      text += help_line(kind->name, kind->summary);
    }
  }
  return fmt::format("{}\n{}", text, command.footer);
}

}  // namespace gsig::tool
