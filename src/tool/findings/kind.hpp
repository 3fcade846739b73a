// A kind of finding, as the command knows it, and a finding in words.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tool/model/recording.hpp"

namespace gsig::tool {

class Resolver;
struct Kind;

enum class Severity {
  error,    // What was observed proves the bug.
  warning,  // It is usually a bug, but a correct program can look the same.
};

enum class Origin {
  program,
  toolkit,  // It lies wholly inside a library that the program only uses.
};

// What happened, where, and how to mend it. It starts as a copy of its observation.
struct Finding {
  // An empty place if there is none with this role.
  [[nodiscard]] const Place& place(std::string_view role) const;
  [[nodiscard]] std::string callback_name() const;
  // The first place that has a frame. Null if none has.
  [[nodiscard]] const Place* blamed_place() const;
  // The frame to blame, which is not the program's if the finding is a toolkit's. May be null.
  [[nodiscard]] const Frame* site_of(const Place& place) const;
  // That of the blamed place.
  [[nodiscard]] const Frame* site() const;

  const Kind* kind = nullptr;
  Severity severity = Severity::error;
  Origin origin = Origin::program;  // Set after the kind has explained it.
  const Process* process = nullptr;
  const SignalName* signal = nullptr;
  const Callback* callback = nullptr;  // May be null.
  std::vector<Place> places;
  std::uint64_t count = 1;
  std::uint64_t amount = 0;

  std::string message;
  std::string fix;               // Whole sentences.
  std::vector<Texts> details;    // A table, printed under the message.
  bool shows_callback = true;    // Unless the details do.
  Facts members;                 // What its JSON adds. A signal among them is spread out.
  std::string distinction;       // Tells it from others with the same signal, callback and places.
  bool is_one_per_line = false;  // Others that its first place causes are the same, for any signal.
};

struct Kind {
  // Public, and never changes its meaning.
  const char* name;
  const char* summary;  // For the help: one short line.
  Severity severity = Severity::error;
  // Findings are the same when they blame the same lines, in all but these roles.
  std::array<std::string_view, 2> incidental_roles{};
  // What the amount counts, if the report is to say how far it grew: "handler".
  const char* grows_by = nullptr;
  // False if it is to be printed, and to fail the run, whoever's code it lies in.
  bool may_be_toolkits = true;
  // Kinds that tell more, if they blame the same connect. As those may come later, a finding that
  // has any is printed only at the end.
  std::array<std::string_view, 2> superseded_by{};

  // Adds the facts that only the program's files have, so that a recording keeps them. It keeps
  // those that it cannot do better. False if the observation is no finding, whose stacks then need
  // no names. May be null.
  bool (*investigate)(Observation& seen, Resolver& resolver) = nullptr;
  // Completes the finding, from the recording alone. False if it is none.
  bool (*explain)(const Observation& seen, Finding& finding);
};

// As reports call them.
[[nodiscard]] const char* name_of(Severity severity);
[[nodiscard]] const char* name_of(Origin origin);

// In the order of record::Kind.
[[nodiscard]] std::span<const Kind* const> all_kinds();
// Null for a kind of a later release.
[[nodiscard]] const Kind* find_kind(std::string_view name);

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument names a namespace.
#define GSIGNAL_KIND(name)   \
  namespace findings::name { \
  extern const Kind kKind;   \
  }
#include "protocol/kinds.def"
#undef GSIGNAL_KIND

}  // namespace gsig::tool
