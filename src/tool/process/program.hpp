// Starts the program, passes signals on to it, and waits for it.
//
// Invariant: the program has the command's streams, terminal, signal mask and ignored signals.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "protocol/clock.hpp"
#include "tool/process/session.hpp"
#include "tool/process/signal_relay.hpp"

namespace gsig::tool {

// The file that the shell would run for `name`. Throws Error.
[[nodiscard]] std::string find_program(const std::string& name);

class Program {
 public:
  // Rings the shared file's doorbell whenever a child ends. Throws Error.
  Program(const std::string& path, const std::vector<std::string>& words, bool waits_for_children,
          const Session& session);

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool has_ended();
  // When has_ended() turns true even if no child ends.
  [[nodiscard]] record::Nanoseconds deadline() const;
  [[nodiscard]] bool has_left_children() const { return has_children_; }
  [[nodiscard]] int wait_status() const { return status_.value_or(0); }

 private:
  pid_t id_ = 0;
  bool waits_for_children_;
  bool has_children_ = true;
  std::optional<int> status_;
  record::Nanoseconds last_call_ = kNever;
  std::optional<SignalRelay> relay_;
};

[[nodiscard]] bool is_running(pid_t process);

// Ends the command as the program ended: with the same status, or by the same signal.
[[noreturn]] void end_like(int wait_status);

}  // namespace gsig::tool
