// Records what happens in a test, as text that it can compare: the calls that its callbacks note,
// and the messages that GLib logs.
//
// Invariant: reading a record clears it, so each expectation covers what happened since the last.
#pragma once

#include <glib-object.h>

#include <string>

namespace gsig::test {

// Whether the GLib loaded at run time is at least version 2.`minor`.
[[nodiscard]] bool glib_at_least(unsigned minor);
// Whether it was built with debug checks. To be asked while messages are recorded and none is
// unread.
[[nodiscard]] bool glib_checks_values();

[[nodiscard, gnu::format(printf, 1, 2)]] std::string text(const char* format, ...);

// Adds a word to the trace. Any thread may.
void note(const std::string& word);
// The words noted, with a space between them.
std::string trace();

// Sends every message to logged() from now on.
void record_messages();
// A line for each message, in the form that the functions below give.
std::string logged();

// A message with a source position, which is a warning on GLib 2.74 and a critical later.
[[nodiscard, gnu::format(printf, 1, 2)]] std::string misuse(const char* format, ...);
// The same without a position.
[[nodiscard]] std::string unplaced_misuse(const std::string& message);
[[nodiscard]] std::string warning(const std::string& message);
// A message with a source position that is a critical on every version.
[[nodiscard]] std::string critical(const std::string& message);
[[nodiscard]] std::string failed_precondition(const char* function, const char* condition);
// What is logged when an int result has no location to go to.
[[nodiscard]] std::string null_int_location();

}  // namespace gsig::test
