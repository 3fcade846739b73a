// Words a finding's advice in the language of the code that has to change.
#pragma once

#include <string>
#include <string_view>

#include "tool/findings/kind.hpp"

namespace gsig::tool {

// How a piece of code uses signals. C++ that calls GLib's functions itself counts as C.
enum class Api { c, python, javascript, vala, glibmm, gsignal_hpp, rust };

// One piece of advice, in whole sentences:
//   {.c = "Call g_idle_add().", .python = "Call GLib.idle_add().", .other = "Use an idle source."}
struct Advice {
  std::string c{};
  std::string python{};
  std::string javascript{};
  std::string vala{};
  std::string glibmm{};
  std::string gsignal_hpp{};
  std::string rust{};
  // For each that is left out, so it names no function. Without it, `c` stands in.
  std::string other{};

  [[nodiscard]] const std::string& in(Api api) const;
};

// That of the place with this role, where the fix is to be made. If that place is missing or is not
// the program's, the callback tells, and then the other places.
[[nodiscard]] Api api_of(const Finding& finding, std::string_view role = "connected");

[[nodiscard]] inline std::string advise(const Finding& finding, const Advice& advice,
                                        std::string_view role = "connected") {
  return advice.in(api_of(finding, role));
}

}  // namespace gsig::tool
