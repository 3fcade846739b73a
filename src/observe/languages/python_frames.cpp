#include "observe/languages/python_frames.hpp"

#include <unistd.h>

#include <array>
#include <memory>

#include "observe/capture/peek.hpp"

namespace gsig::observe::python {
namespace {

constexpr std::size_t kMostLines = 8;
constexpr std::size_t kMostFrames = 32;

bool is_main_thread() {
  static thread_local const bool is_main = gettid() == getpid();
  return is_main;
}

}  // namespace

// In words of 64 bits, from each version's pystate.h and _PyInterpreterFrame.
struct Frames::Layout {
  unsigned long version;
  std::size_t top;                            // In the thread's state.
  std::optional<std::size_t> top_in_c_frame;  // If that is a _PyCFrame.
  std::size_t code;
  std::size_t previous;
  std::size_t instruction;
};

bool is_bindings_file(std::string_view file) {
  return file.find("-packages/gi/") != std::string_view::npos;
}

const Frames::Layout* Frames::layout_of(unsigned long version) {
  static constexpr std::array kLayouts{
      Layout{0x030b, 7, 1, 4, 6, 7},
      Layout{0x030c, 7, 0, 0, 1, 7},
      Layout{0x030d, 9, std::nullopt, 0, 1, 7},
      Layout{0x030e, 9, std::nullopt, 0, 1, 7},
  };
  const bool is_final_release = (version & 0xf0) == 0xf0;
  for (const Layout& layout : kLayouts) {
    if (layout.version == version >> 16 && is_final_release && sizeof(void*) == 8)
      return &layout;
  }
  return nullptr;
}

Frames::Frames(const Interpreter& python) : Symbols{RTLD_DEFAULT}, python_{python} {
  if (const auto* version = optional<const unsigned long>({"Py_Version"}))
    layout_ = layout_of(*version);
}

void Frames::add_current(Language::Lines& lines) {
  if (!is_complete())
    return;
  if (layout_ != nullptr)
    read(lines);
  else if (python_.holds_gil() && error_() == nullptr)
    ask(lines);
}

// A code object is known by its names, since another may take its address.
template <typename FindLine>
void Frames::add(Language::Lines& lines, const Object* code, std::uintptr_t position,
                 FindLine find_line) {
  const Code read = python_.code(code);
  const std::optional<SourceLine>& known = intern(
      known_,
      key(python_.text_hash(read.file), python_.text_hash(read.name), read.first_line, position),
      [&]() -> std::optional<SourceLine> {
        const int line = find_line();
        std::string file = python_.text(read.file);
        if (line <= 0 || is_bindings_file(file) || file == "<shim>")
          return std::nullopt;
        return SourceLine{kName, python_.text(read.name), std::move(file),
                          static_cast<std::uint32_t>(line)};
      });
  if (known)
    lines.push_back(&*known);
}

void Frames::read(Language::Lines& lines) {
  using Words = std::array<std::uintptr_t, 8>;
  // When the main thread finalizes Python, it frees the frames of the daemon threads.
  const bool holds_gil = python_.holds_gil();
  const bool may_be_freed = !holds_gil && !is_main_thread();
  const auto load = [&]<typename T>(std::uintptr_t address, T nothing) {
    return may_be_freed ? peek<T>(address).value_or(nothing) : *reinterpret_cast<const T*>(address);
  };
  const auto follow = [&](std::uintptr_t from, std::size_t index) {
    return from != 0 ? load(from + index * sizeof from, std::uintptr_t{}) : 0;
  };
  const auto is_over = [&] { return !holds_gil && python_.is_finalizing() != 0; };
  if (is_over())
    return;

  std::uintptr_t frame = follow(word(python_.own_thread()), layout_->top);
  if (layout_->top_in_c_frame)
    frame = follow(frame, *layout_->top_in_c_frame);
  for (std::size_t count = 0; frame != 0 && count < kMostFrames && lines.size() < kMostLines;
       ++count) {
    const Words words = load(frame, Words{});
    if (is_over())
      return;
    // From 3.14 the lowest bits say whether the reference is counted.
    const auto* code = reinterpret_cast<const Object*>(words[layout_->code] & ~std::uintptr_t{3});
    if (Interpreter::is(code, python_.code_type)) {
      const std::uintptr_t offset = words[layout_->instruction] - python_.instructions(code);
      add(lines, code, offset, [&] { return line_at_(code, static_cast<int>(offset)); });
    }
    frame = words[layout_->previous];
  }
}

void Frames::ask(Language::Lines& lines) {
  using Owned = std::unique_ptr<Object, void (*)(Object*)>;
  // Asking for a frame allocates, and a collection would run finalizers under the module's lock.
  const bool was_collecting = disable_collector_() != 0;
  for (Owned frame{top_frame_(python_.own_thread()), release_}; frame && lines.size() < kMostLines;
       frame.reset(frame_back_(frame.get()))) {
    const int line = frame_line_(frame.get());
    add(lines, Owned{frame_code_(frame.get()), release_}.get(), line, [&] { return line; });
  }
  if (was_collecting)
    enable_collector_();
}

}  // namespace gsig::observe::python
