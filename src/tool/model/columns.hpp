// The bytes of a recording: named columns of numbers, in an envelope with a version and a checksum.
// docs/recordings.md describes them.
//
// Invariant: reading trusts nothing, and throws Error for whatever is wrong.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace gsig::tool {

// Only a change that an older release would misread needs a new one. A new column does not.
inline constexpr std::uint32_t kRecordingVersion = 1;

[[nodiscard]] std::string seal(std::string_view payload);
// The payload, as a part of `file`.
[[nodiscard]] std::string_view unseal(std::string_view file);

[[noreturn]] void fail_as_damaged(std::string_view what);

// In both classes, a column's name is a literal, and is looked up by its address.
class ColumnWriter {
 public:
  void number(const char* column, std::uint64_t value);
  void text(const char* column, const std::string& value);
  [[nodiscard]] std::string payload() const;

 private:
  std::map<std::string, std::string> columns_;
  std::unordered_map<const char*, std::string*> by_address_;
  std::unordered_map<std::string, std::uint64_t> text_indexes_{{"", 0}};
};

// A column that the file lacks reads as zeros and empty texts.
class ColumnReader {
 public:
  explicit ColumnReader(std::string_view payload);  // Which must outlive it.

  [[nodiscard]] std::uint64_t number(const char* column);
  [[nodiscard]] std::string_view text(const char* column);

 private:
  std::map<std::string, std::string_view> columns_;  // What is left of each.
  std::unordered_map<const char*, std::string_view*> by_address_;
  std::vector<std::string_view> texts_{""};
};

}  // namespace gsig::tool
