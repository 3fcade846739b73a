#include "trace.hpp"

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "world.hpp"

namespace differential {
namespace {

template <typename Number>
void put_digits(Number number) {
  char digits[32];
  put(std::string_view(digits, std::to_chars(digits, std::end(digits), number).ptr));
}

bool skip(const char*& text, const char* prefix) {
  const bool found = *text == *prefix && g_str_has_prefix(text, prefix);
  text += found ? std::strlen(prefix) : 0;
  return found;
}

guint64 read_number(const char*& text, unsigned base) {
  char* end = nullptr;
  const guint64 number = g_ascii_strtoull(text, &end, base);
  text = end;
  return number;
}

// Leaves out what is bound to differ: source positions, addresses and the numbers of quarks.
void put_message(const char* text) {
  const char* rest = text + std::strcspn(text, " :");
  if (skip(rest, ":") && g_ascii_isdigit(*rest) && read_number(rest, 10) > 0 && skip(rest, ": ")) {
    put("FILE:LINE: ");
    text = rest;
  }
  // From 2.78, GLib names its private functions when an emission fails a precondition.
  if (skip(text, "signal_emit_valist_unlocked:")) {
    put("g_signal_emit_valist:");
  } else if (skip(text, "signal_emitv_unlocked:")) {
    put("g_signal_emitv:");
  }
  while (*text != '\0') {
    if (skip(text, "0x")) {
      put(Address{GSIZE_TO_POINTER(read_number(text, 16))});
    } else if (skip(text, "detail (")) {
      put_all("detail (", g_quark_to_string(read_number(text, 10)));
    } else if (skip(text, "type id '")) {
      put_all("type id '", TypeName{read_number(text, 10)});
    } else {
      const std::size_t plain = 1 + std::strcspn(text + 1, "0dt");
      put(std::string_view(text, plain));
      text += plain;
    }
  }
}

void log_to_trace(const char* domain, GLogLevelFlags level, const char* message, gpointer) {
  start_line();
  put_all(domain, If{(level & G_LOG_LEVEL_ERROR) != 0, "-ERROR"},
          If{(level & G_LOG_LEVEL_CRITICAL) != 0, "-CRITICAL"},
          If{(level & G_LOG_LEVEL_WARNING) != 0, "-WARNING"}, ": ");
  put_message(message);
  put("\n");
}

}  // namespace

void trace_is_full() {
  std::fputs("the trace is full\n", stderr);
  std::abort();
}

void put_number(long long number) {
  if (number >= 0 && number <= 9) {
    put({&"0123456789"[number], 1});
  } else {
    put_digits(number);
  }
}

void put_number(double number) { put_digits(number); }

void start_line() {
  constexpr std::string_view kMargin = "                                                          ";
  put(kMargin.substr(0, 2 * trace->depth));
}

void capture_logs() { g_log_set_default_handler(log_to_trace, nullptr); }

}  // namespace differential
