// Runs programs in another process, on stock GLib or with a library preloaded.
//
// A process runs a batch, since types and signals can never be unregistered. The programs and
// their traces pass through shared memory.
#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <string_view>

#include "program.hpp"

namespace differential {

inline constexpr std::size_t kMaxBatch = 250;

struct Exchange;

class Worker {
 public:
  explicit Worker(std::string library);  // Empty for stock.
  Worker(const Worker&) = delete;
  ~Worker();

  void start(std::span<const Program> programs);
  void wait();

  // A batch ends early after a crash, or after a program that leaves its mark on the process.
  [[nodiscard]] std::size_t programs_run() const;
  // How the last of those died, or empty.
  [[nodiscard]] const std::string& death() const { return death_; }
  [[nodiscard]] std::string_view trace_of(std::size_t index) const;

 private:
  std::string library_;
  int descriptor_;
  Exchange* exchange_;
  pid_t process_ = 0;
  std::string death_;
};

// The main function of a worker's process, whose standard input is the shared memory.
int serve();

// Runs one program in this process and prints its trace, for a debugger.
int replay(const Program& program);

}  // namespace differential
