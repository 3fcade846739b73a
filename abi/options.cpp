#include "abi/options.hpp"

#include <array>
#include <cstdlib>
#include <string_view>

#include "abi/say.hpp"

namespace gsig {
namespace {

struct Variable {
  const char* name;
  bool (*parse)(std::string_view value, Options& options);
  const char* complaint;
};

bool parse_mode(std::string_view value, Options& options) {
  if (value == "require")
    options.mode = Mode::require;
  else if (value == "off")
    options.mode = Mode::off;
  return options.mode != Mode::automatic || value == "auto";
}

bool parse_verbose(std::string_view value, Options& options) {
  options.verbose = value == "1";
  return options.verbose || value == "0";
}

bool parse_observer(std::string_view value, Options& options) {
  options.observer = value.data();
  return true;
}

constexpr std::array kVariables{
    Variable{"GSIGNAL_MODE", parse_mode, " must be auto, require or off; using auto"},
    Variable{"GSIGNAL_VERBOSE", parse_verbose, " must be 0 or 1; using 0"},
    Variable{"GSIGNAL_OBSERVER", parse_observer, ""},
};

// Returns whether the value was understood. An empty variable is like one that is not set.
bool read(const Variable& variable, Options& options) {
  const char* value = secure_getenv(variable.name);
  return value == nullptr || *value == '\0' || variable.parse(value, options);
}

}  // namespace

Options read_options() {
  Options options;
  for (const Variable& variable : kVariables)
    read(variable, options);
  return options;
}

void report_wrong_options() {
  for (const Variable& variable : kVariables) {
    if (Options unused; !read(variable, unused))
      say(variable.name, variable.complaint);
  }
}

}  // namespace gsig
