// The gsignal command.

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>

#include "tool/base/error.hpp"
#include "tool/cli/commands.hpp"
#include "tool/process/program.hpp"

namespace {

// Otherwise a file of the command's would take the number of a stream that is closed.
void reserve_standard_streams() {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0)
      open("/dev/null", O_RDWR | O_CLOEXEC);
  }
}

int carry_out(const gsig::tool::Options& options) {
  if (options.command->mode)
    return supervise(options);
  return options.command->verb == gsig::tool::kInspect ? inspect(options) : replay(options);
}

}  // namespace

int main(int count, char** arguments) {
  using namespace gsig::tool;
  try {
    reserve_standard_streams();
    if (const std::optional<Options> options =
            parse_options(Texts{arguments + 1, arguments + count}))
      end_like(carry_out(*options));
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "gsignal: %s\n", printable(failure.what()).c_str());
    const auto* error = dynamic_cast<const Error*>(&failure);
    return error != nullptr ? error->status : kOwnFailure;
  }
}
