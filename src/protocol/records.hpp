// What all records in the shared file are made of.
//
// Invariants:
//  - Records refer to each other by offset, so they mean the same in every process.
//  - Once a record is published, only its atomic members change, unless it says otherwise.
//  - The layout is private to one release. Recordings have a format of their own.
#pragma once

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
using Nanoseconds = std::uint64_t;  // Of CLOCK_MONOTONIC.

enum class Tag : std::uint32_t {
  process,
  launch,
  kill,
  thread,
  finding,
  site_request,
  layout_request,
  handler_group,
  handler_block,
  mark,
  signal_row,
  call_row,
  call_path,
  trigger_row,
  timed_calls,
  trace_question,
  miss_row,
  stall,
  loop_thread,
};

struct Process;

// The start of a record that readers are told of. Each such type names its `kTag`.
struct Entry {
  Tag tag = Tag::process;
  Ref<Entry> older;
  Ref<Process> process;
};

}  // namespace gsig::record
