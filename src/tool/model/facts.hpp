// Named values: what a check tells of a finding, and what a finding adds to its JSON.
//
// Invariant: asking for a fact that is missing, or is of another type, gives an empty value. So a
// recording of an older release can be explained.
#pragma once

#include <string_view>
#include <variant>

#include "tool/base/text.hpp"
#include "tool/model/names.hpp"

namespace gsig::tool {

struct Fact;

struct Facts {
  // Recordings hold the index of the alternative.
  using Value = std::variant<std::uint64_t, std::string, Texts, Code, SignalName*, Callback*,
                             Stack*, std::vector<Facts>>;

  // Replaces a fact of the same name.
  Facts& set(std::string_view name, Value value);

  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  [[nodiscard]] std::uint64_t number(std::string_view name) const;
  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] const Texts& texts(std::string_view name) const;
  [[nodiscard]] Code code(std::string_view name) const;
  [[nodiscard]] const std::vector<Facts>& groups(std::string_view name) const;
  // These three may be null.
  [[nodiscard]] SignalName* signal(std::string_view name) const;
  [[nodiscard]] Callback* callback(std::string_view name) const;
  [[nodiscard]] Stack* stack(std::string_view name) const;

  std::vector<Fact> all;

 private:
  [[nodiscard]] const Value* find(std::string_view name) const;
  template <typename T>
  [[nodiscard]] const T& get(std::string_view name) const;
};

struct Fact {
  std::string name;
  Facts::Value value;
};

}  // namespace gsig::tool
