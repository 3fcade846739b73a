// Every command and option. The help, the completion and the tests of the manuals come from here.

#include <array>

#include "tool/cli/options.hpp"

namespace gsig::tool {
namespace {

constexpr int kPlenty = 1'000'000'000;
constexpr unsigned kObserving = kCheck | kProfile | kCensus | kTrace;

constexpr std::array kCommands{
    Command{kRun, "run", record::Mode::run, nullptr, "Run a program on libgsignal", R"(Examples:
  gsignal run -- gedit notes.txt
  gsignal run -- python3 app.py --verbose
)"},
    Command{kCheck, "check", record::Mode::check, nullptr, "Report a program's signal bugs",
            R"(A suppression file has one rule a line. Each word may hold the globs * ? and [...]:
  KIND [signal=TYPE::NAME] [callback=NAME] [origin=program|toolkit]
       [site=FILE:LINE] [site-function=NAME] [site-file=NAME] [site-library=NAME]
       [function=NAME] [file=NAME] [library=NAME]
The second line matches the frame that is blamed, and the third any frame.

Examples:
  gsignal check -- ./app
  gsignal check --gen-suppressions known.supp -- ./app
  gsignal check --abort -- gdb --args ./app
  meson test --wrapper 'gsignal check --error-exitcode 1 --json findings-%p.json --'
)"},
    Command{kProfile, "profile", record::Mode::profile, nullptr,
            "Print its costliest signals and handlers",
            R"(--sort takes time (the default), total, self, calls, slowest or name.

Examples:
  gsignal profile --only-own --sort slowest -- ./app
  gsignal profile --unused --stalls 16ms -- ./app
  gsignal profile --trace trace.json -- ./app    # for Perfetto
  gsignal profile --graph signals.dot -- ./app && dot -Tsvg -O signals.dot
)"},
    Command{kCensus, "census", record::Mode::census, nullptr,
            "List its live handlers, and which grow",
            R"(--sort takes growth (the default), live, peak or name.

Examples:
  gsignal census -- ./app
  gsignal census --every 60 --output census.txt -- ./daemon
  gsignal census --baseline good.gsignal --error-exitcode 1 -- ./test
)"},
    Command{kTrace, "trace", record::Mode::trace, nullptr, "Print its emissions as they happen",
            R"(Examples:
  gsignal trace --signal 'GtkButton::*' --stack -- ./app
  gsignal trace --only-own -- ./app
  gsignal trace --callback on_save_clicked -- ./app    # also when it is skipped, and why
)"},
    Command{
        kInspect, "inspect", std::nullopt, "PID", "Look into a program while it runs or hangs",
        R"(PID is a program that was started under check, census, profile or trace, or that command.
--sort takes live (the default), growth, peak or name.

Examples:
  gsignal inspect 4242
  gsignal inspect 4242 --mark          # then open and close a dialog
  gsignal inspect 4242 --since-mark --leaks
)"},
    Command{kReport, "report", std::nullopt, "RECORDING", "Report again on a run that was saved",
            R"(It takes those of the options above that the recorded command takes.

Examples:
  gsignal report crash.gsignal
  gsignal report crash.gsignal --debug-dir dbgsym/usr/lib/debug --json findings.json
)"},
};

// In the order of the help.
constexpr std::array kOptions{
    Option{"--output", "FILE", kRun | kObserving | kInspect | kReport,
           "Write to FILE, not stderr (%p in any FILE: a process id)",
           [](Options& o, const Argument& a) { o.output = a.text; }, "-o"},
    Option{"--json", "FILE", kObserving | kInspect | kReport,
           "Also write the results to FILE as JSON",
           [](Options& o, const Argument& a) { o.json = a.text; }},
    Option{"--html", "FILE", kCheck | kProfile | kCensus | kReport,
           "Also write them to FILE as a page that needs no network",
           [](Options& o, const Argument& a) { o.html = a.text; }},
    Option{"--save", "FILE", kObserving | kInspect | kReport,
           "Also write a recording, for gsignal report",
           [](Options& o, const Argument& a) { o.save = a.text; }},
    Option{"--debug-dir", "DIR", kObserving | kInspect | kReport,
           "Also look for debug files in DIR/.build-id (repeatable)",
           [](Options& o, const Argument& a) { o.debug_directories.push_back(a.text); }},
    Option{"--own", "GLOB", kObserving | kInspect | kReport,
           "Take these libraries or sources for the program's (repeatable)",
           [](Options& o, const Argument& a) { o.own.push_back(a.text); }},
    Option{"--toolkit", "GLOB", kObserving | kInspect | kReport,
           "Take these libraries or sources for a toolkit's (repeatable)",
           [](Options& o, const Argument& a) { o.toolkit.push_back(a.text); }},
    Option{"--wait-for-children", nullptr, kRun | kObserving,
           "Also wait for processes that outlive the program",
           [](Options& o, const Argument&) { o.wait_for_children = true; }},

    Option{"--error-exitcode", "N", kCheck | kCensus | kReport,
           "Exit with N after an error, beyond the baseline, or if a process was not checked",
           [](Options& o, const Argument& a) { o.error_exitcode = a.whole(0, 255); }},
    Option{"--warnings-as-errors", nullptr, kCheck | kReport,
           "Let findings that are only warnings fail the run too",
           [](Options& o, const Argument&) { o.warnings_as_errors = true; }},
    Option{"--show-toolkit", nullptr, kCheck | kInspect | kReport,
           "Also print the findings that lie wholly inside a toolkit",
           [](Options& o, const Argument&) { o.show_toolkit = true; }},
    Option{"--abort", nullptr, kCheck, "Abort at the first error, for a debugger or a core dump",
           [](Options& o, const Argument&) { o.abort = true; }},
    Option{"--suppressions", "FILE", kCheck | kInspect | kReport,
           "Hide the findings that FILE matches (repeatable; 1 MiB at most)",
           [](Options& o, const Argument& a) { o.suppressions.push_back(a.text); }},
    Option{"--gen-suppressions", "FILE", kCheck | kReport, "Write a rule for each finding to FILE",
           [](Options& o, const Argument& a) { o.generated_suppressions = a.text; }},
    Option{"--main-thread", "TYPE", kCheck,
           "Report emissions on a TYPE outside the main thread (repeatable)",
           [](Options& o, const Argument& a) { o.main_thread_types.push_back(a.text); }},
    Option{"--max-depth", "N", kCheck, "Refuse emissions that nest more than N deep",
           [](Options& o, const Argument& a) { o.max_depth = a.whole(1, kPlenty); }},

    Option{"--trace", "FILE", kProfile | kReport, "Write each call to FILE as Trace Event JSON",
           [](Options& o, const Argument& a) { o.trace = a.text; }},
    Option{"--trace-limit", "SIZE", kProfile | kReport,
           "End the trace at SIZE, from 1K to 2G (default 100M)",
           [](Options& o, const Argument& a) {
             o.trace_limit = static_cast<std::uint64_t>(
                 a.number("a size from 1K to 2G", 0x1p10, 0x1p31, "KMG"));
           }},
    Option{"--graph", "FILE", kProfile | kReport,
           "Write which signal triggers which to FILE, for Graphviz",
           [](Options& o, const Argument& a) { o.graph = a.text; }},
    Option{"--unused", nullptr, kProfile | kReport,
           "Also list the program's handlers that were never called, and why",
           [](Options& o, const Argument&) { o.unused = true; }},
    Option{"--stalls", "TIME", kProfile | kReport,
           "Also list when handlers held the main loop for over TIME: 16ms",
           [](Options& o, const Argument& a) { o.shortest_stall = a.time(); }},

    Option{"--stack", nullptr, kTrace, "Show the caller of each emission",
           [](Options& o, const Argument&) { o.stacks = true; }},
    Option{"--keep-values", nullptr, kTrace | kReport,
           "Also put arguments and results into --save and --json",
           [](Options& o, const Argument&) { o.keep_values = true; }},

    Option{"--mark", nullptr, kInspect, "Set a mark, for a later --since-mark",
           [](Options& o, const Argument&) { o.mark = true; }},
    Option{"--since-mark", nullptr, kInspect,
           "List only the handlers that were connected since the last mark",
           [](Options& o, const Argument&) { o.since_mark = true; }},
    Option{"--leaks", nullptr, kInspect, "Also find the objects that only handlers keep alive",
           [](Options& o, const Argument&) { o.leaks = true; }},

    Option{"--every", "SECONDS", kCensus, "Also take a census at this interval",
           [](Options& o, const Argument& a) {
             o.every = a.number("0.01 seconds or more", 0.01, kPlenty);
           }},
    Option{"--baseline", "FILE", kCensus | kReport,
           "Show what is left beyond the census that FILE has recorded",
           [](Options& o, const Argument& a) { o.baseline = a.text; }},
    Option{"--top", "N", kProfile | kCensus | kInspect | kReport,
           "Print N rows of each table; 0 for all (default 20)",
           [](Options& o, const Argument& a) { o.top = a.whole(0, kPlenty); }},
    Option{"--sort", "KEY", kProfile | kCensus | kInspect | kReport, "Order the rows by KEY",
           [](Options& o, const Argument& a) { o.sort = a.text; }},
    Option{"--only-own", nullptr, kProfile | kCensus | kTrace | kInspect | kReport,
           "Keep only the program's own handlers",
           [](Options& o, const Argument&) { o.filter.only_own = true; }},
    Option{"--signal", "GLOB", kProfile | kCensus | kTrace | kInspect | kReport,
           "Keep only these signals: [TYPE::]NAME[::DETAIL] (repeatable)",
           [](Options& o, const Argument& a) { o.filter.signals.push_back(a.text); }},
    Option{"--callback", "GLOB", kProfile | kCensus | kTrace | kInspect | kReport,
           "Keep only the handlers with these callbacks (repeatable)",
           [](Options& o, const Argument& a) { o.filter.callbacks.push_back(a.text); }},
};

}  // namespace

std::span<const Command> all_commands() { return kCommands; }
std::span<const Option> all_options() { return kOptions; }

}  // namespace gsig::tool
