// The gsignal command: runs the program, and hands the ledger's entries to an analysis meanwhile.

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <set>

#include "tool/analysis.hpp"
#include "tool/error.hpp"
#include "tool/program.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

constexpr record::Nanoseconds kLongestSleep = 1'000'000'000;

std::unique_ptr<Analysis> make_analysis(Context& context) {
  switch (context.options.mode) {
    case record::Mode::check:
      return make_check(context);
    case record::Mode::profile:
      return make_profile(context);
    case record::Mode::census:
      return make_census(context);
    case record::Mode::run:
      break;
  }
  return std::make_unique<Analysis>();
}

// Keeps track of whether the whole program ran on the engine, and says where it did not.
class Coverage {
 public:
  explicit Coverage(Context& context) : context_{context} {}

  void take(const record::Entry& entry) {
    const auto* process = context_.resolver.ledger().entry_as<record::Process>(entry);
    has_process_ = has_process_ || process != nullptr;
    if (process == nullptr || process->refusal.size == 0)
      return;
    const std::string text = "the engine could not attach to " +
                             context_.resolver.text(process->program) + ": " +
                             context_.resolver.text(process->refusal);
    if (refusals_.insert(text).second)
      context_.warn(text);
  }

  // True if nothing was missed that the user could have expected to be seen.
  bool finish(const Program& program) {
    const bool is_full = context_.resolver.ledger().header().is_full;
    if (!has_process_)
      context_.warn("the engine could not attach to " + context_.options.program.front() +
                    ", which did not load libgsignal. Is it static, set-user-ID, or built for "
                    "another architecture?");
    if (context_.options.mode == record::Mode::run)
      return true;
    if (is_full)
      context_.warn("the working file or its disk is full, so the results are not complete");
    if (program.has_left_children())
      context_.warn(
          "the program has left processes running. What they do from now on is not "
          "reported (see --wait-for-children)");
    if (WIFSIGNALED(program.wait_status()))
      context_.warn(std::string{"the program was ended by a signal: "} +
                    strsignal(WTERMSIG(program.wait_status())));
    return has_process_ && refusals_.empty() && !is_full;
  }

 private:
  Context& context_;
  std::set<std::string> refusals_;
  bool has_process_ = false;
};

// Otherwise a file of the command's would take the number of a stream that is closed.
void reserve_standard_streams() {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0)
      open("/dev/null", O_RDWR | O_CLOEXEC);
  }
}

// Returns the wait status with which the command is to end.
int supervise(const Options& options) {
  const std::string path = find_program(options.program.front());
  OutputFiles files;
  files.protect(path);
  for (const std::string& input : options.suppressions) {
    files.protect(input);
  }
  OutputFile standard_error{"stderr", STDERR_FILENO};
  OutputFile* output = files.open(options.output);
  Report report{output != nullptr ? *output : standard_error};
  const Session session{options};
  const Ledger& ledger = session.ledger();
  Resolver resolver{ledger};
  Context context{options, resolver, files, report, {}};
  const std::unique_ptr<Analysis> analysis = make_analysis(context);
  Coverage coverage{context};

  Program program{path, options, session};
  files.commit();
  for (bool has_ended = false; !has_ended;) {
    has_ended = program.has_ended();  // First, so that the last entries are taken below.
    context.ended = now();
    const std::vector<record::Entry*> entries = ledger.take_entries();
    Progress progress{"reading symbols", entries.size()};
    for (record::Entry* entry : entries) {
      coverage.take(*entry);
      analysis->take(*entry);
      if (has_ended)
        progress.step();
    }
    if (!has_ended)
      wait_until(ledger.header().doorbell,
                 std::min({analysis->update(), program.deadline(), now() + kLongestSleep}));
  }
  const bool is_covered = coverage.finish(program);
  analysis->finish();

  if (const std::vector<std::string> failures = files.failures(); !failures.empty())
    throw Error{join(failures, "; ")};
  if (options.error_exitcode != 0 && (analysis->has_findings() || !is_covered))
    return W_EXITCODE(options.error_exitcode, 0);
  return program.wait_status();
}

}  // namespace
}  // namespace gsig::tool

int main(int count, char** arguments) {
  using namespace gsig::tool;
  try {
    reserve_standard_streams();
    const std::optional<Options> options = parse_options({arguments, arguments + count});
    if (options)
      end_like(supervise(*options));
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "gsignal: %s\n", printable(failure.what()).c_str());
    const auto* error = dynamic_cast<const Error*>(&failure);
    return error != nullptr ? error->status : kOwnFailure;
  }
}
