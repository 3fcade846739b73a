// What observed processes write into the ledger, and the gsignal command reads.
//
// Invariants:
//  - Records refer to each other by offset, so they mean the same in every process.
//  - Once a record is published, only its atomic members change.
//  - The layout is private to one build. Changing it means changing `Header::kExpectedMagic`.
#pragma once

#include <pthread.h>
#include <semaphore.h>

#include <atomic>
#include <cstdint>

namespace gsig::record {

template <typename T>
struct Ref {
  std::uint32_t offset = 0;  // 0 refers to nothing.

  explicit operator bool() const { return offset != 0; }
  bool operator==(const Ref&) const = default;
};

template <typename T>
struct List {
  Ref<T> first;
  std::uint32_t size = 0;
};

using Text = List<char>;
using Counter = std::atomic<std::uint64_t>;
using Nanoseconds = std::uint64_t;

// Places

struct Library {
  Text path;
  std::int64_t modified = 0;  // In seconds. Tells whether the file is still the one that ran.
};

struct Code {
  Ref<Library> library;      // Nothing for generated code.
  std::uint32_t offset = 0;  // The address that the library's own tables use.
};

struct ScriptLine {
  Text function;
  Text file;
  std::uint32_t line = 0;
};

struct Stack {
  List<Code> returns;  // Innermost first.
  Ref<ScriptLine> script;
};

struct Callee {
  Code code;
  bool is_marshaller = false;  // The closure has no C callback, so `code` is its marshaller.
  Ref<ScriptLine> script;
};

struct Signal {
  Text type;  // Of the instance.
  Text name;
  Text detail;
};

struct Thread {
  std::int32_t id = 0;
  Text name;
};

// Published records

enum class Tag : std::uint32_t { process, finding, signal_row, call_row, trigger_row, census_row };

struct Process;

struct Entry {
  Tag tag = Tag::process;
  Ref<Entry> older;
  Ref<Process> process;
};

struct Process : Entry {
  static constexpr Tag kOwnTag = Tag::process;
  std::int32_t id = 0;
  Text program;
  Text refusal;  // Why the engine could not attach. Empty if it did.
};

enum class Cause : std::uint32_t {
  dead_user_data,
  handler_growth,
  self_reference,
  id_of_other_instance,
  id_disconnected,
  id_disconnected_by_match,
  id_closure_invalidated,
  id_object_disposed,
  id_swept,
  id_forgotten,
  id_never_issued,
  unknown_signal,
  dead_detail,
  emission_cycle,
  signature,  // A question: only debug information can tell whether it is a finding.
  disconnect_while_running,
  wrong_thread,
};

enum class Role : std::uint32_t {
  connected,
  emitted,
  object_died,
  blocked,
  unblocked,
  disconnected,
  removed,
  called,
  running,
  main_thread,
};

struct Event {
  Role role = Role::called;
  Ref<Stack> stack;
  Thread thread;  // Only where threads matter.
};

struct CycleStep {
  Ref<Signal> signal;
  std::uint64_t instance = 0;
  Ref<Callee> callee;
};

// How a C function receives or returns a value.
enum class Passing : std::uint8_t { unknown, nothing, integer, real, pointer, typed_instance };

struct Parameter {
  Text spelling;
  Passing passing = Passing::unknown;
  std::uint8_t size = 0;
};

struct Signature {
  Parameter result;
  List<Parameter> parameters;     // As the callback gets them, with the instance and the data.
  bool passes_data_last = false;  // The last parameter is user data, and not null.
  Code marshaller;
};

enum class Verdict : std::uint32_t { go_on, abort };

// Its cause decides which members are set.
struct Finding : Entry {
  static constexpr Tag kOwnTag = Tag::finding;
  Cause cause = Cause::dead_user_data;
  Ref<Signal> signal;
  Ref<Callee> callee;
  List<Event> events;
  std::uint64_t instance = 0;
  std::uint64_t handler_id = 0;
  std::uint64_t other_instance = 0;  // The dead data, or the instance that an id was used on.
  Text other_type;
  List<Text> signal_names;
  List<Text> property_names;
  List<CycleStep> cycle;
  Signature signature;
  List<Code> unproven_releases;  // Destroy notifiers that may or may not drop a reference.

  Counter repeats = 1;
  Counter amount = 0;  // The greatest number of handlers, or the depth.
  std::atomic<bool> withdrawn = false;
  std::atomic<Verdict> verdict = Verdict::go_on;
  sem_t judged{};
};

struct SignalRow : Entry {
  static constexpr Tag kOwnTag = Tag::signal_row;
  Ref<Signal> signal;
  Counter emissions = 0;
  Counter heard = 0;
  Counter total = 0;
};

enum class CallKind : std::uint32_t { handler, class_handler, hook };

struct CallRow : Entry {
  static constexpr Tag kOwnTag = Tag::call_row;
  Ref<Signal> signal;
  Ref<Callee> callee;
  CallKind kind = CallKind::handler;
  Counter calls = 0;
  Counter total = 0;
  Counter self = 0;
  Counter slowest = 0;
};

struct TriggerRow : Entry {
  static constexpr Tag kOwnTag = Tag::trigger_row;
  Ref<Signal> outer;
  Ref<Signal> inner;
  Counter emissions = 0;
};

struct CensusRow : Entry {
  static constexpr Tag kOwnTag = Tag::census_row;
  Ref<Signal> signal;
  Ref<Callee> callee;
  Ref<Stack> stack;
  Counter live = 0;
};

struct TraceEvent {
  Ref<CallRow> row;
  std::int32_t process = 0;
  std::int32_t thread = 0;
  std::atomic<Nanoseconds> start = 0;  // Written last, so 0 means that the rest is missing.
  std::atomic<Nanoseconds> end = 0;    // 0 if the call never returned.
};

// The start of the ledger

enum class Mode : std::uint32_t { run, check, profile, census };

struct BoundType {
  Text name;
  std::atomic<bool> was_seen = false;
};

struct Settings {
  Mode mode = Mode::run;
  bool may_abort = false;
  std::uint32_t max_depth = 0;  // 0 is no limit.
  List<BoundType> main_thread_types;
  List<TraceEvent> trace;
};

struct Header {
  static constexpr std::uint64_t kExpectedMagic = 0x6773'6967'0001'0000 + sizeof(void*);

  std::uint64_t magic = kExpectedMagic;
  Counter used = sizeof(Header);
  std::atomic<Ref<Entry>> newest;
  std::atomic<bool> is_full = false;
  Counter refused_emissions = 0;
  Counter traced_calls = 0;  // Goes on counting when the trace is full.
  sem_t doorbell{};
  pthread_mutex_t reader_alive{};  // Robust, and held for as long as the command reads.
  Settings settings;
};

}  // namespace gsig::record
