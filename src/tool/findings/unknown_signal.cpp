#include <algorithm>

#include "protocol/type_names.hpp"
#include "tool/base/spelling.hpp"
#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::unknown_signal {
namespace {

bool explain(const Observation& seen, Finding& finding) {
  const std::string& given = finding.signal->name;
  const std::string name = given.substr(0, given.find(':'));
  Texts nearest = nearest_names(name, seen.facts.texts("signals"));
  const std::size_t detail = given.find_first_not_of(':', name.size());
  for (std::string& candidate : nearest) {
    candidate += detail != std::string::npos ? "::" + given.substr(detail) : "";
  }
  const Texts& properties = seen.facts.texts("properties");
  std::string property = name;
  std::replace(property.begin(), property.end(), '_', '-');
  if (std::count(properties.begin(), properties.end(), property) != 0)
    nearest.insert(nearest.begin(), "notify::" + property);

  finding.members.set("suggestions", nearest);
  finding.message =
      fmt::format("{} has no signal \"{}\"", readable_type(finding.signal->type), given);
  finding.fix = "Check the instance's type and the name.";
  if (!nearest.empty())
    finding.fix += fmt::format(" The nearest is {}.", quoted_choice(nearest));
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "unknown-signal",
    .summary = "A name is no signal of the instance's type",
    .explain = explain,
};

}  // namespace gsig::tool::findings::unknown_signal
