#include "tool/analyses/filter.hpp"

#include <algorithm>

#include "protocol/signal_glob.hpp"
#include "protocol/type_names.hpp"
#include "tool/analyses/authorship.hpp"

namespace gsig::tool {
namespace filter {
namespace {

bool passes(const Texts& globs, const auto& is_match) {
  return globs.empty() || std::any_of(globs.begin(), globs.end(), is_match);
}

}  // namespace
}  // namespace filter

bool matches_label(const std::string& glob, const SignalName& signal) {
  const std::string rest = SignalName{"", signal.name, signal.detail}.label();
  return std::ranges::any_of(type_spellings(signal.type),
                             [&](const std::string& type) { return matches(glob, type + rest); });
}

bool Filter::keeps(const SignalName& signal) const {
  return filter::passes(signals, [&](const std::string& glob) {
    return matches_signal(glob, signal.type, signal.name, signal.detail);
  });
}

bool Filter::keeps(const SignalName& signal, const Callback& callback,
                   const Stack* connected) const {
  // What an interpreter connects with no line of the script is its own.
  const auto is_own = [&] {
    const Frame* actor = connected != nullptr ? connected->actor() : nullptr;
    return acts_for_the_program(*callback.frame) ||
           (actor != nullptr && actor->author == Author::program);
  };
  return keeps(signal) && (!only_own || is_own()) &&
         filter::passes(callbacks, [&](const std::string& glob) {
           return matches(glob, callback.name()) ||
                  matches("*[.:]" + glob, callback.frame->function);
         });
}

std::string Filter::description() const {
  Texts words(only_own ? 1 : 0, "--only-own");
  for (const std::string& glob : signals) {
    words.push_back(fmt::format("--signal '{}'", glob));
  }
  for (const std::string& glob : callbacks) {
    words.push_back(fmt::format("--callback '{}'", glob));
  }
  return join(words, " ");
}

}  // namespace gsig::tool
