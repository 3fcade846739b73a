// Which signals and handlers a report is about: --signal, --callback and --only-own.
#pragma once

#include "tool/base/text.hpp"
#include "tool/model/names.hpp"

namespace gsig::tool {

// A thing must pass each kind of test that was asked for, by any one of its globs.
struct Filter {
  [[nodiscard]] bool asks_about_handlers() const { return only_own || !callbacks.empty(); }

  // A glob may leave out the type, the detail or both.
  [[nodiscard]] bool keeps(const SignalName& signal) const;
  // A glob may leave out the class or the namespace. A handler is the program's own if its callback
  // is, or if the program made the connection, which may be null. The frames have their authors.
  [[nodiscard]] bool keeps(const SignalName& signal, const Callback& callback,
                           const Stack* connected = nullptr) const;

  // The options that ask for it. Empty if it keeps everything.
  [[nodiscard]] std::string description() const;

  Texts signals;
  Texts callbacks;
  bool only_own = false;
};

// Whether a glob matches Type::signal::detail, with any name of a script's class as the type.
[[nodiscard]] bool matches_label(const std::string& glob, const SignalName& signal);

}  // namespace gsig::tool
