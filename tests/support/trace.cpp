#include "tests/support/trace.hpp"

#include <cstdarg>
#include <mutex>
#include <utility>

namespace gsig::test {
namespace {

constexpr const char* kDomain = "GLib-GObject";
constexpr const char* kPosition = "FILE:LINE: ";

std::mutex record_mutex;
std::string noted_words;
std::string logged_lines;

std::string adopt(char* owned) {
  std::string copy = owned;
  g_free(owned);
  return copy;
}

std::string line(const char* domain, GLogLevelFlags level, const std::string& message) {
  const char* level_name = (level & G_LOG_LEVEL_CRITICAL) != 0  ? "critical"
                           : (level & G_LOG_LEVEL_WARNING) != 0 ? "warning"
                                                                : "other";
  return text("%s %s: %s\n", domain != nullptr ? domain : "", level_name, message.c_str());
}

// It calls no signal function, since stock GLib logs with its lock held.
void record(const char* domain, GLogLevelFlags level, const char* message, gpointer /*data*/) {
  static GRegex* const position =
      g_regex_new("^\\S+:[0-9]+:(\\w+:)? ", G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT, nullptr);
  const std::string placed = adopt(
      g_regex_replace_literal(position, message, -1, 0, kPosition, G_REGEX_MATCH_DEFAULT, nullptr));
  const std::lock_guard lock(record_mutex);
  logged_lines += line(domain, level, placed);
}

}  // namespace

bool glib_at_least(unsigned minor) { return glib_minor_version >= minor; }

std::string text(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::string result = adopt(g_strdup_vprintf(format, arguments));
  va_end(arguments);
  return result;
}

void note(const std::string& word) {
  const std::lock_guard lock(record_mutex);
  noted_words += noted_words.empty() ? word : " " + word;
}

std::string trace() {
  const std::lock_guard lock(record_mutex);
  return std::exchange(noted_words, {});
}

void record_messages() { g_log_set_default_handler(record, nullptr); }

std::string logged() {
  const std::lock_guard lock(record_mutex);
  return std::exchange(logged_lines, {});
}

bool glib_checks_values() {
  auto* object = static_cast<GObject*>(g_object_new(G_TYPE_OBJECT, nullptr));
  GValue values[2] = {};
  g_value_set_pointer(g_value_init(&values[0], G_TYPE_POINTER), object);
  g_value_init(&values[1], G_TYPE_INT);
  g_signal_emitv(values, g_signal_lookup("notify", G_TYPE_OBJECT), 0, nullptr);
  g_object_unref(object);
  return !logged().empty();
}

std::string misuse(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const std::string message = adopt(g_strdup_vprintf(format, arguments));
  va_end(arguments);
  return unplaced_misuse(kPosition + message);
}

std::string unplaced_misuse(const std::string& message) {
  return line(kDomain, glib_at_least(75) ? G_LOG_LEVEL_CRITICAL : G_LOG_LEVEL_WARNING, message);
}

std::string warning(const std::string& message) {
  return line(kDomain, G_LOG_LEVEL_WARNING, message);
}

std::string critical(const std::string& message) {
  return line(kDomain, G_LOG_LEVEL_CRITICAL, kPosition + message);
}

std::string failed_precondition(const char* function, const char* condition) {
  return line(kDomain, G_LOG_LEVEL_CRITICAL,
              text("%s: assertion '%s' failed", function, condition));
}

std::string null_int_location() {
  return failed_precondition("value_lcopy_int", "int_p != NULL") +
         misuse("value location for 'gint' passed as NULL");
}

}  // namespace gsig::test
