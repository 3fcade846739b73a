#include "tool/base/progress.hpp"

#include <unistd.h>

#include <algorithm>

#include "protocol/clock.hpp"
#include "tool/base/text.hpp"

namespace gsig::tool {

Progress::Progress(std::string task, std::size_t steps)
    : stream_{"stderr", STDERR_FILENO},
      task_{std::move(task)},
      steps_{steps},
      next_{now() + kSecond} {}

Progress::~Progress() {
  if (is_on_screen_)
    stream_.write("\r\33[K");
}

void Progress::reach(std::size_t done, std::size_t steps) {
  done_ = done;
  steps_ = steps;
  if (now() < next_)
    return;
  is_on_screen_ = stream_.is_terminal();
  const std::string line = fmt::format("gsignal: {}: {}%", printable(task_),
                                       100 * done / std::max({steps, done, std::size_t{1}}));
  stream_.write(is_on_screen_ ? "\r" + line : line + "\n");
  next_ = now() + (is_on_screen_ ? kSecond / 10 : 5 * kSecond);
}

}  // namespace gsig::tool
