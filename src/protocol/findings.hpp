// Records of what the checks saw: a kind, places by role, and typed facts. The command decides
// whether that is a finding, and puts it into words.
#pragma once

#include <semaphore.h>

#include "protocol/places.hpp"

namespace gsig::record {

enum class Kind : std::uint32_t {
#define GSIGNAL_KIND(name) name,
#include "protocol/kinds.def"
#undef GSIGNAL_KIND
};

struct Place {
  Text role;
  Ref<Stack> stack;
  std::int32_t thread_id = 0;  // Only where threads matter.
  Text thread_name;
};

// Its type says which one member has its value.
struct Fact {
  enum class Type : std::uint32_t { number, text, texts, code, signal, callee, stack, groups };

  Text name;
  Type type = Type::number;
  std::uint64_t number = 0;
  Text text;
  List<Text> texts;
  Code code;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> stack;
  List<List<Fact>> groups;
};

// How a C function receives or returns a value. Recordings hold these numbers.
enum class Passing : std::uint8_t { unknown, nothing, integer, real, pointer, typed_instance };

// The command's answer to a process. Its members are valid once `is_given`.
struct Reply {
  Text text;
  bool should_abort = false;
  std::atomic<bool> is_given = false;
  sem_t given{};
};

struct Finding : Entry {
  static constexpr Tag kTag = Tag::finding;
  Kind kind{};
  Ref<Signal> signal;
  Ref<Callee> callee;
  List<Place> places;
  List<Fact> facts;
  std::uint64_t first_amount = 0;
  std::uint64_t inspection = 0;  // That asked for it, and that alone reads it. 0 for the run's own.

  Counter count = 1;
  Counter amount = 0;  // For a finding that grows: its greatest size, such as a number of handlers.
  std::atomic<bool> is_withdrawn = false;
  Reply reply;  // Its text is the report, if the finding fails the run.
};

// Asks for the place that a stack is blamed on.
struct SiteRequest : Entry {
  static constexpr Tag kTag = Tag::site_request;
  Ref<Stack> stack;
  Reply reply;
};

}  // namespace gsig::record
