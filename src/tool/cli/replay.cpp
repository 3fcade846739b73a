#include <sys/wait.h>

#include "tool/base/error.hpp"
#include "tool/cli/commands.hpp"
#include "tool/cli/pipeline.hpp"
#include "tool/model/storage.hpp"

namespace gsig::tool {
namespace {

// An option that would do nothing must not seem to have done its job, least of all in CI.
void refuse_idle_options(const Options& options, record::Mode mode) {
  for (const Command& recorded : all_commands()) {
    const bool has_recorded =
        recorded.verb == kInspect ? mode == record::Mode::inspect : recorded.mode == mode;
    for (const Option* option : options.given) {
      const bool is_reports_own = option->verbs == kReport;
      if (has_recorded && (option->verbs & recorded.verb) == 0 && !is_reports_own)
        fail("{} was recorded by gsignal {}, which has no option {}", options.operands.front(),
             recorded.name, option->name);
    }
  }
}

}  // namespace

int replay(const Options& options) {
  const std::string& path = options.operands.front();
  Recording recording = load_recording(path);
  refuse_idle_options(options, recording.mode);
  Pipeline pipeline{options, recording, path};
  pipeline.begin();
  return W_EXITCODE(pipeline.finish() ? options.error_exitcode : 0, 0);
}

}  // namespace gsig::tool
