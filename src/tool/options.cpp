#include "tool/options.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "tool/error.hpp"

namespace gsig::tool {
namespace {

constexpr const char* kExamples = R"(Examples:
  gsignal run -- gedit notes.txt
  gsignal check -- ./app
  gsignal profile --trace trace.json -- ./app
  gsignal census --every 10 -- ./daemon

See `gsignal COMMAND --help` and gsignal(1).
)";

constexpr const char* kRunExamples = R"(Examples:
  gsignal run -- gedit notes.txt
  gsignal run -- python3 app.py --verbose)";

constexpr const char* kCheckExamples = R"(Findings:
  dead-user-data  handler-growth  self-reference  bad-handler-id  unknown-signal  dead-detail
  emission-cycle  signature-mismatch  disconnect-while-running  wrong-thread

A suppression file has one rule a line. Each word may hold the globs * ? and [...]:
  KIND [signal=TYPE::NAME] [callback=NAME] [function=NAME] [file=NAME] [library=NAME]

Examples:
  gsignal check --main-thread GtkWidget -- ./app
  gsignal check --gen-suppressions known.supp -- ./app
  gsignal check --abort -- gdb --args ./app
  meson test --wrapper 'gsignal check --error-exitcode 1 --json findings-%p.json --')";

constexpr const char* kProfileExamples = R"(Examples:
  gsignal profile --trace trace.json -- ./app    # for Perfetto
  gsignal profile --graph signals.dot -- ./app && dot -Tsvg -O signals.dot)";

constexpr const char* kCensusExamples = R"(Examples:
  gsignal census -- ./app
  gsignal census --every 60 --output census.txt -- ./daemon)";

class Formatter : public CLI::Formatter {
  std::string make_usage(const CLI::App* app, std::string name) const override {
    return "Usage: " + name + (app->get_parent() == nullptr ? " COMMAND" : "") +
           " [OPTIONS] -- PROGRAM [ARGUMENT...]\n";
  }
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_type_size() != 0 ? " " + option->get_type_name() : "";
  }
};

// Reads a number with an optional unit of size.
double number_in(const std::string& name, const std::string& text, const std::string& expected,
                 double least, double most, std::string_view units = {}) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, value);
  const std::size_t unit = rest + 1 == end ? units.find(*rest) : std::string_view::npos;
  if (unit != std::string_view::npos)
    value = std::ldexp(value, 10 * static_cast<int>(unit + 1));
  if (error != std::errc{} || (rest != end && unit == std::string_view::npos) ||
      !(least <= value && value <= most))
    throw Error{name + " takes " + expected + ", not '" + text + "'"};
  return value;
}

// Gives one command its options. All of them take text, which keeps CLI11's templates few.
class Command {
 public:
  Command(CLI::App& parent, Options& options, record::Mode mode, const char* name,
          const char* summary, const char* footer)
      : app_{*parent.add_subcommand(name, summary)} {
    app_.footer(std::string{footer} + "\n")->callback([&options, mode] { options.mode = mode; });
    file("-o,--output", options.output, "Write to FILE, not stderr (%p in any FILE: a process id)");
    if (mode != record::Mode::run)
      file("--json", options.json, "Also write the results to FILE as JSON");
    flag("--wait-for-children", options.wait_for_children,
         "Also wait for processes that outlive the program");
  }

  void flag(const char* name, bool& target, const char* help) {
    app_.add_flag_callback(
        name, [&target] { target = true; }, help);
  }

  void file(const char* name, std::string& target, const char* help) {
    value(name, "FILE", help, [&target](const std::string& text) { target = text; });
  }

  void list(const char* name, const char* type, std::vector<std::string>& target,
            const char* help) {
    value(name, type, help, [&target](const std::string& text) { target.push_back(text); });
  }

  template <typename Number>
  void whole(const char* name, Number& target, int least, int most, const char* help) {
    value(name, "N", help, [=, &target](const std::string& text) {
      const std::string expected =
          "a whole number from " + std::to_string(least) + " to " + std::to_string(most);
      const bool is_whole = text.find_first_not_of("0123456789") == std::string::npos;
      target = static_cast<Number>(number_in(name, text, expected, least, is_whole ? most : -1));
    });
  }

  void value(const char* name, const char* type, const char* help,
             const std::function<void(const std::string&)>& take) {
    const CLI::callback_t take_each = [=](const CLI::results_t& texts) {
      for (const std::string& text : texts) {
        if (text.empty() || text == "--")
          throw Error{std::string{name} + " needs its " + type};
        take(text);
      }
      return true;
    };
    app_.add_option(name, take_each, help)->type_name(type)->take_all();
  }

 private:
  CLI::App& app_;
};

void add_commands(CLI::App& app, Options& options) {
  using record::Mode;
  constexpr int kPlenty = 1'000'000'000;
  constexpr const char* kTopHelp = "Print N rows of each table; 0 for all (default 20)";
  const Command run{app, options, Mode::run, "run", "Run a program on libgsignal", kRunExamples};

  Command check{app, options, Mode::check, "check", "Report its signal bugs", kCheckExamples};
  check.whole("--error-exitcode", options.error_exitcode, 0, 255,
              "Exit with N after a finding, or if a process could not be checked");
  check.flag("--abort", options.abort, "Abort at the first finding, for a debugger or a core dump");
  check.list("--suppressions", "FILE", options.suppressions,
             "Hide the findings that FILE matches (repeatable; 1 MiB at most)");
  check.file("--gen-suppressions", options.generated_suppressions,
             "Write a rule for each finding to FILE");
  check.list("--main-thread", "TYPE", options.main_thread_types,
             "Report emissions on a TYPE outside the main thread (repeatable)");
  check.whole("--max-depth", options.max_depth, 1, kPlenty,
              "Refuse emissions that nest more than N deep");

  Command profile{app,
                  options,
                  Mode::profile,
                  "profile",
                  "Print its costliest signals and handlers",
                  kProfileExamples};
  profile.file("--trace", options.trace, "Write each call to FILE as Trace Event JSON");
  profile.value("--trace-limit", "SIZE", "End the trace at SIZE, from 1K to 2G (default 100M)",
                [&options](const std::string& text) {
                  options.trace_limit = static_cast<std::uint64_t>(number_in(
                      "--trace-limit", text, "a size from 1K to 2G", 0x1p10, 0x1p31, "KMG"));
                });
  profile.file("--graph", options.graph, "Write which signal triggers which to FILE, for Graphviz");
  profile.whole("--top", options.top, 0, kPlenty, kTopHelp);

  Command census{app,
                 options,
                 Mode::census,
                 "census",
                 "List its live handlers, and which grow",
                 kCensusExamples};
  census.value("--every", "SECONDS", "Also take a census at this interval",
               [&options](const std::string& text) {
                 options.every = number_in("--every", text, "0.01 seconds or more", 0.01, kPlenty);
               });
  census.whole("--top", options.top, 0, kPlenty, kTopHelp);
}

// Where the program's words begin. CLI11 never sees them, so they arrive as they were given.
std::size_t count_own_words(const CLI::App& app, std::span<char*> words) {
  const CLI::App* command = nullptr;
  for (std::size_t index = 1; index < words.size(); ++index) {
    const std::string word = words[index];
    if (word == "--" || (command != nullptr && !word.starts_with('-')))
      return index;
    if (command != nullptr) {
      const CLI::Option* option = command->get_option_no_throw(word);
      index += option != nullptr && option->get_type_size() != 0 ? 1 : 0;
    } else if (!word.starts_with('-')) {
      const auto named =
          app.get_subcommands([&](const CLI::App* c) { return c->check_name(word); });
      if (named.empty())
        throw Error{"'" + word + "' is not a command: use run, check, profile or census"};
      command = named.front();
    }
  }
  return words.size();
}

}  // namespace

std::optional<Options> parse_options(std::span<char*> arguments) {
  Options options;
  CLI::App app{"Find GObject signal bugs and costs in a program, unmodified.", "gsignal"};
  app.formatter(std::make_shared<Formatter>())->footer(kExamples)->require_subcommand(1);
  app.set_version_flag("--version", "gsignal " GSIGNAL_RELEASE);
  add_commands(app, options);

  const std::size_t own_words = count_own_words(app, arguments);
  try {
    app.parse(static_cast<int>(own_words), arguments.data());
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::RequiredError&) {
    throw Error{"a command is needed: run, check, profile or census (see gsignal --help)"};
  } catch (const CLI::ParseError& error) {
    throw Error{std::string{error.what()} + " (see --help)"};
  }

  std::span<char*> program = arguments.subspan(own_words);
  if (!program.empty() && std::string_view{program.front()} == "--")
    program = program.subspan(1);
  if (program.empty())
    throw Error{"no program to run: name it after --"};
  options.program.assign(program.begin(), program.end());
  return options;
}

}  // namespace gsig::tool
