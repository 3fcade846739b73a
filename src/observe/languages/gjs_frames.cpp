#include "observe/languages/gjs_frames.hpp"

#include <stdio_ext.h>

#include <array>
#include <charconv>
#include <memory>

namespace gsig::observe::gjs {
namespace {

constexpr std::size_t kMostLines = 8;
constexpr unsigned kWalksForALine = 512;

template <typename Number>
Number number_in(std::string_view text, int base) {
  Number number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number, base);
  return number;
}

bool is_helper(const SourceLine& line) {
  return line.file.ends_with("/signalTracker.js") || line.function.ends_with("connectObject");
}

}  // namespace

// A row is "#0   7ffc5e0 i   file:///app.js:12 (2c41a0 @ 57)": a place, and then its script.
const SourceLine* Frames::parse(Context* context, std::string_view row) {
  constexpr std::string_view kGap = "   ";
  const std::size_t end = row.rfind(" (");
  const std::size_t frame = row.find_first_not_of(' ', row.find(' '));
  const std::size_t begin = row.find(kGap, frame);
  if (end == std::string_view::npos || begin >= end ||
      row.find(" @ ", end) == std::string_view::npos)
    return nullptr;
  const std::string_view place = row.substr(begin + kGap.size(), end - begin - kGap.size());
  const std::size_t colon = place.rfind(':');
  std::string_view address = row.substr(end + 2);
  address.remove_prefix(address.starts_with("0x") ? 2 : 0);
  const auto script = number_in<Cell>(address, 16);
  if (colon == std::string_view::npos || script == 0 || is_bindings_file(place.substr(0, colon)))
    return nullptr;

  const std::optional<SourceLine>& known = intern(
      known_, key(std::hash<std::string_view>{}(place), functions_.position_of(script)), [&] {
        SourceLine line{kName, functions_.name_of(context, script), path_of(place.substr(0, colon)),
                        number_in<std::uint32_t>(place.substr(colon + 1), 10)};
        return is_helper(line) ? std::nullopt : std::optional{std::move(line)};
      });
  return known ? &*known : nullptr;
}

void Frames::add_current(Context* context, Language::Lines& lines) {
  if (describe_top_ == nullptr || file_text_ == nullptr || release_file_ == nullptr)
    return walk(context, lines);
  std::array<std::uintptr_t, 8> storage{};  // An empty one is all zeros, and smaller than this.
  const std::unique_ptr<FileName, void (*)(FileName*)> name{
      reinterpret_cast<FileName*>(storage.data()), release_file_};
  unsigned line = 0;
  const char* file =
      describe_top_(context, name.get(), &line, nullptr) ? file_text_(name.get()) : nullptr;
  if (file == nullptr)
    return walk(context, lines);

  Top& top = tops_[key(std::hash<std::string_view>{}(file), line)];
  if (top.line != nullptr && top.walks >= kWalksForALine)
    return lines.push_back(top.line);
  walk(context, lines);
  if (++top.walks == kWalksForALine && !lines.empty() && lines.front()->line == line &&
      lines.front()->file == path_of(file))
    top.line = lines.front();
}

void Frames::walk(Context* context, Language::Lines& lines) {
  if (stream_ == nullptr) {
    stream_ = open_memstream(&text_, &size_);
    if (stream_ != nullptr)
      __fsetlocking(stream_, FSETLOCKING_BYCALLER);  // It is written in many small pieces.
  }
  if (!is_complete() || stream_ == nullptr || std::fseek(stream_, 0, SEEK_SET) != 0)
    return;
  dump_(context, stream_);
  if (std::fflush(stream_) != 0)
    return;
  std::string_view rest{text_, size_};
  for (std::size_t end = 0;
       lines.size() < kMostLines && (end = rest.find('\n')) != std::string_view::npos;
       rest.remove_prefix(end + 1)) {
    if (const SourceLine* line = parse(context, rest.substr(0, end)))
      lines.push_back(line);
  }
}

}  // namespace gsig::observe::gjs
