#include "abi/options.hpp"

#include <array>
#include <cstdlib>
#include <string_view>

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

constexpr std::array variables{
    Variable{"GSIGNAL_OBSERVER", parse_observer, nullptr},
    Variable{"GSIGNAL_VERBOSE", parse_verbose, "GSIGNAL_VERBOSE must be 0 or 1; using 0"},
    Variable{"GSIGNAL_MODE", parse_mode, "GSIGNAL_MODE must be auto, require or off; using auto"},
};

}  // namespace

Options read_options() {
  Options options;
  for (const Variable& variable : variables) {
    const char* value = secure_getenv(variable.name);
    if (value != nullptr && *value != '\0' && !variable.parse(value, options))
      options.complaint = variable.complaint;
  }
  return options;
}

}  // namespace gsig
