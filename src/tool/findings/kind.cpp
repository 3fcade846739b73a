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

std::span<const Kind* const> all_kinds() { return kKinds; }

const Kind* find_kind(std::string_view name) {
  const auto* found = std::find_if(kKinds.begin(), kKinds.end(),
                                   [&](const Kind* kind) { return kind->name == name; });
  return found != kKinds.end() ? *found : nullptr;
}

}  // namespace gsig::tool
