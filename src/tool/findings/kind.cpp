#include "tool/findings/kind.hpp"

#include <algorithm>

namespace gsig::tool {
namespace {

constexpr std::array kKinds{
#define GSIGNAL_KIND(name) &findings::name::kKind,
#include "protocol/kinds.def"
#undef GSIGNAL_KIND
};

}  // namespace

const Place& Finding::place(std::string_view role) const {
  static Stack no_stack;
  static const Place none{"", &no_stack, 0, ""};
  const auto found = std::find_if(places.begin(), places.end(),
                                  [&](const Place& other) { return other.role == role; });
  return found != places.end() ? *found : none;
}

std::string Finding::callback_name() const {
  return callback != nullptr ? callback->name() : "a handler";
}

const Place* Finding::blamed_place() const {
  const auto found = std::find_if(places.begin(), places.end(), [](const Place& other) {
    return other.stack->site() != nullptr;
  });
  return found != places.end() ? &*found : nullptr;
}

const Frame* Finding::site_of(const Place& place) const {
  const Frame* actor = origin == Origin::toolkit ? place.stack->actor() : nullptr;
  return actor != nullptr ? actor : place.stack->site();
}

const Frame* Finding::site() const {
  const Place* blamed = blamed_place();
  return blamed != nullptr ? site_of(*blamed) : nullptr;
}

const char* name_of(Severity severity) { return severity == Severity::error ? "error" : "warning"; }
const char* name_of(Origin origin) { return origin == Origin::program ? "program" : "toolkit"; }

std::span<const Kind* const> all_kinds() { return kKinds; }

const Kind* find_kind(std::string_view name) {
  const auto* found = std::find_if(kKinds.begin(), kKinds.end(),
                                   [&](const Kind* kind) { return kind->name == name; });
  return found != kKinds.end() ? *found : nullptr;
}

}  // namespace gsig::tool
