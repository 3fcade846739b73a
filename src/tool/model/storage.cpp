#include "tool/model/storage.hpp"

#include <algorithm>
#include <utility>

#include "tool/base/error.hpp"
#include "tool/base/files.hpp"
#include "tool/model/columns.hpp"
#include "tool/model/schema.hpp"

namespace gsig::tool {
namespace {

constexpr int kDeepestFact = 8;
// A byte of a real recording becomes about ten in memory. A crafted one could ask for any amount.
constexpr std::uint64_t kMemoryForEachByte = 64;
constexpr std::uint64_t kMemoryForAnyFile = 16 << 20;

template <typename T>
concept List = requires(T list) {
  list.emplace_back();
};

class Saver {
 public:
  template <typename T>
  void operator()(const char* column, T& member) {
    if constexpr (std::is_arithmetic_v<T>) {
      columns_.number(column, static_cast<std::uint64_t>(member));
    } else if constexpr (std::is_same_v<T, std::string>) {
      columns_.text(column, member);
    } else if constexpr (std::is_pointer_v<T>) {
      optional(column, member);
    } else if constexpr (List<T>) {
      columns_.number(column, member.size());
      for (auto& item : member) {
        (*this)(column, item);
      }
    } else {
      schema::members(*this, member);
    }
  }

  // A reference is the place in its table, counted from 1.
  template <typename T>
  void optional(const char* column, T* pointer) {
    if (pointer != nullptr && !positions_.contains(pointer)) {
      std::uint64_t position = 0;
      for (const T& item : schema::table_of<T>(recording_)) {
        positions_.emplace(&item, ++position);
      }
    }
    columns_.number(column, pointer != nullptr ? positions_.at(pointer) : 0);
  }

  template <typename T>
  void choice(const char* column, T member, T /*last*/) {
    columns_.number(column, static_cast<std::uint64_t>(member));
  }

  void value(Fact& fact) {
    columns_.number("fact.type", fact.value.index());
    std::visit([&](auto& held) { (*this)(schema::kFactColumns[fact.value.index()], held); },
               fact.value);
  }

  // The schema is written once for both directions, so it takes nothing as const.
  explicit Saver(const Recording& recording) : recording_{const_cast<Recording&>(recording)} {}

  std::string payload() {
    schema::members(*this, recording_);
    return columns_.payload();
  }

 private:
  Recording& recording_;
  ColumnWriter columns_;
  std::unordered_map<const void*, std::uint64_t> positions_;
};

class Loader {
 public:
  Loader(std::string_view payload, Recording& recording)
      : recording_{recording},
        columns_{payload},
        memory_left_{kMemoryForAnyFile + kMemoryForEachByte * payload.size()} {}

  template <typename T>
  void operator()(const char* column, T& member) {
    if constexpr (std::is_arithmetic_v<T>) {
      member = static_cast<T>(columns_.number(column));
    } else if constexpr (std::is_same_v<T, std::string>) {
      const std::string_view text = columns_.text(column);
      spend(column, text.size(), 1);
      member = text;
    } else if constexpr (std::is_pointer_v<T>) {
      optional(column, member);
      if (member == nullptr)
        fail_as_damaged(column);
    } else if constexpr (List<T>) {
      const std::uint64_t size = columns_.number(column);
      spend(column, size, sizeof(typename T::value_type));
      member.resize(size);
      for (auto& item : member) {
        (*this)(column, item);
      }
    } else {
      schema::members(*this, member);
    }
  }

  template <typename T>
  void optional(const char* column, T*& pointer) {
    std::deque<T>& table = schema::table_of<T>(recording_);
    const std::uint64_t position = columns_.number(column);
    if (position > table.size())
      fail_as_damaged(column);
    pointer = position != 0 ? &table[position - 1] : nullptr;
  }

  template <typename T>
  void choice(const char* column, T& member, T last) {
    const std::uint64_t number = columns_.number(column);
    if (number > static_cast<std::uint64_t>(last))
      fail("it needs a newer gsignal: its {} is unknown", column);
    member = static_cast<T>(number);
  }

  void value(Fact& fact) {
    const std::uint64_t type = columns_.number("fact.type");
    if (type >= schema::kFactColumns.size() || ++depth_ > kDeepestFact)
      fail_as_damaged("fact.type");
    choose(fact.value, type, std::make_index_sequence<schema::kFactColumns.size()>{});
    std::visit([&](auto& held) { (*this)(schema::kFactColumns[type], held); }, fact.value);
    --depth_;
  }

 private:
  template <std::size_t... kIndexes>
  static void choose(Facts::Value& value, std::size_t type,
                     std::index_sequence<kIndexes...> /*all*/) {
    ((kIndexes == type ? void(value.emplace<kIndexes>()) : void()), ...);
  }

  void spend(const char* column, std::uint64_t count, std::size_t size) {
    if (count > memory_left_ / size)
      fail_as_damaged(column);
    memory_left_ -= count * size;
  }

  Recording& recording_;
  ColumnReader columns_;
  std::uint64_t memory_left_;
  int depth_ = 0;
};

}  // namespace

std::string encode(const Recording& recording) { return seal(Saver{recording}.payload()); }

Recording decode(std::string_view file) {
  Recording recording;
  Loader loader{unseal(file), recording};
  schema::members(loader, recording);
  if (recording.mode == record::Mode::run)
    fail_as_damaged("run.mode");
  return recording;
}

Recording load_recording(const std::string& path) {
  const std::string file = read_file(path, kLargestRecording, "a recording");
  try {
    return decode(file);
  } catch (const Error& error) {
    fail("cannot read {}: {}", path, error.what());
  }
}

}  // namespace gsig::tool
