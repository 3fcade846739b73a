// A finding in words: what happened, where, and how to mend it.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "tool/resolver.hpp"

namespace gsig::tool {

// These names are public, and never change their meaning.
inline constexpr std::array kFindingKinds{
    "dead-user-data",           "handler-growth", "self-reference", "bad-handler-id",
    "unknown-signal",           "dead-detail",    "emission-cycle", "signature-mismatch",
    "disconnect-while-running", "wrong-thread"};

struct Place {
  std::string role;
  Stack stack;
  int thread_id = 0;  // Only where threads matter.
  std::string thread_name;

  [[nodiscard]] std::string thread() const;
};

struct CycleStep {
  SignalName signal;
  std::string instance;
  std::optional<Callback> callback;
};

struct Fact {
  std::string name;
  std::variant<std::string, std::uint64_t, std::vector<std::string>> value;
};

struct Finding {
  std::string kind;
  std::string message;
  std::string fix;
  std::uint64_t count = 1;
  int process_id = 0;
  std::string program;
  SignalName signal;
  std::optional<Callback> callback;
  std::vector<Place> places;
  std::vector<CycleStep> cycle;
  std::vector<Fact> facts;
};

// Nothing if the record proves to be no fault.
[[nodiscard]] std::optional<Finding> explain(Resolver& resolver, const record::Finding& recorded);

}  // namespace gsig::tool
