// Writes down what a program did and saw, one indented line per event.
//
// Invariants:
//  - Nothing in a trace depends on an address, so the traces of two processes can be compared.
//  - Text goes straight to memory that the parent shares, so it survives a crash.
#pragma once

#include <glib-object.h>

#include <array>
#include <cstddef>
#include <cstring>
#include <string_view>
#include <type_traits>

namespace differential {

struct Trace {
  std::size_t size;
  unsigned depth;
  std::array<char, std::size_t{64} << 20> text;
};

inline Trace* trace = nullptr;

[[noreturn]] void trace_is_full();

inline void put(std::string_view text) {
  if (text.size() > trace->text.size() - trace->size) {
    trace_is_full();
  }
  std::memcpy(&trace->text[trace->size], text.data(), text.size());
  trace->size += text.size();
}

void put(const GValue* value);
void put(const GSignalInvocationHint* hint);
void put_number(long long number);
void put_number(double number);

inline void put(const char* text) { put(std::string_view(text != nullptr ? text : "NULL")); }

template <typename Number>
requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
void put(Number number) {
  put_number(
      static_cast<std::conditional_t<std::is_floating_point_v<Number>, double, long long>>(number));
}

// A word that appears only if its condition holds.
struct If {
  bool condition;
  const char* text;
};
inline void put(If word) {
  if (word.condition) {
    put(word.text);
  }
}

void start_line();

// Most parts are literals, whose length is known.
template <typename Part>
void put_part(const Part& part) {
  if constexpr (std::is_array_v<Part>) {
    put(std::string_view(part, sizeof part - 1));
  } else {
    put(part);
  }
}

template <typename... Parts>
void put_all(const Parts&... parts) {
  (put_part(parts), ...);
}

template <typename... Parts>
void say(const Parts&... parts) {
  start_line();
  put_all(parts..., "\n");
}

// Gives a variable another value until the end of the scope.
template <typename T>
class Scoped {
 public:
  Scoped(T& variable, std::type_identity_t<T> value) : variable_(variable), saved_(variable) {
    variable = value;
  }
  Scoped(const Scoped&) = delete;
  ~Scoped() { variable_ = saved_; }

 private:
  T& variable_;
  T saved_;
};

struct Indent : Scoped<unsigned> {
  Indent() : Scoped(trace->depth, trace->depth + 1) {}
};

// From now on, GLib's log messages go to the trace.
void capture_logs();

}  // namespace differential
