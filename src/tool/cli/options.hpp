// The command line.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "protocol/header.hpp"
#include "tool/analyses/filter.hpp"
#include "tool/base/text.hpp"

namespace gsig::tool {

// The commands, as bits, so that an option can name those that take it.
enum Verb : unsigned {
  kRun = 1,
  kCheck = 2,
  kProfile = 4,
  kCensus = 8,
  kReport = 16,
  kTrace = 32,
  kInspect = 64
};

struct Command {
  Verb verb;
  const char* name;
  std::optional<record::Mode> mode;  // Nothing if it starts no program.
  const char* operand;               // What it takes instead.
  const char* summary;
  const char* footer;
};

struct Option;

// An empty path means that the file was not asked for.
struct Options {
  const Command* command = nullptr;
  std::vector<const Option*> given;
  Texts operands;  // The program and its arguments, or what the command takes instead.

  bool wait_for_children = false;
  std::string output;
  std::string json;
  std::string html;
  std::string save;
  Texts debug_directories;
  Texts own;  // These two are globs.
  Texts toolkit;

  Texts suppressions;
  std::string generated_suppressions;
  Texts main_thread_types;
  int error_exitcode = 0;
  bool warnings_as_errors = false;
  bool show_toolkit = false;
  bool abort = false;
  std::uint32_t max_depth = 0;

  std::string trace;
  std::optional<std::uint64_t> trace_limit;
  std::string graph;
  std::size_t top = 20;  // 0 is no limit.
  Filter filter;
  std::string sort;
  bool unused = false;
  record::Nanoseconds shortest_stall = 0;

  bool stacks = false;
  bool keep_values = false;

  double every = 0;
  std::string baseline;

  bool mark = false;
  bool since_mark = false;
  bool leaks = false;
};

// The word that follows an option. Each reader throws Error.
struct Argument {
  [[nodiscard]] int whole(int least, int most) const;
  // `units` are the suffixes for the powers of 1024.
  [[nodiscard]] double number(std::string_view expected, double least, double most,
                              std::string_view units = {}) const;
  // In nanoseconds.
  [[nodiscard]] std::uint64_t time() const;

  std::string_view option;
  std::string text;
};

struct Option {
  const char* name;
  const char* value;  // What the help calls it. Null for a flag.
  unsigned verbs;
  const char* help;
  void (*take)(Options& options, const Argument& argument);
  const char* short_name = nullptr;
};

[[nodiscard]] std::span<const Command> all_commands();
[[nodiscard]] std::span<const Option> all_options();

// The index of --sort's value among `keys`, or 0 without it. Throws Error.
[[nodiscard]] std::size_t sort_key(const Options& options, std::span<const char* const> keys);

// Nothing if it has printed the help or the version instead. Throws Error for wrong usage.
[[nodiscard]] std::optional<Options> parse_options(std::span<const std::string> words);

}  // namespace gsig::tool
