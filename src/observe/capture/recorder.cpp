#include "observe/capture/recorder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string>

#include "observe/capture/ffi_closure.hpp"

namespace gsig::observe {
namespace {

constexpr std::size_t kFramesWalked = 48;
constexpr std::size_t kFramesKept = 28;
constexpr std::size_t kLinesReserved = 3;

// A stack before it is written. Each entry is two words: a return address and a script's line.
class StackWords {
 public:
  [[nodiscard]] std::size_t room() const { return (words_.size() - size_) / 2; }
  [[nodiscard]] std::span<const std::uintptr_t> used() const { return {words_.data(), size_}; }

  void add(std::uintptr_t address, record::Ref<record::ScriptLine> line = {}) {
    if (room() == 0)
      return;
    words_[size_++] = address;
    words_[size_++] = word(line);
  }

 private:
  std::array<std::uintptr_t, 2 * kFramesKept> words_;
  std::size_t size_ = 0;
};

// Of all that Recorder::stack_of_walk() looks at.
std::uint64_t hash_of_walk(std::span<const StackFrame> walked, RunningCallback running,
                           const Language::Lines& lines) {
  RunningHash hash;
  for (const StackFrame& frame : walked) {
    if (frame.stack_pointer == word(running.emission))
      hash.add(running.code);
    hash.add(frame.return_address);
  }
  for (const SourceLine* line : lines) {
    hash.add(word(line));
  }
  return hash.value;
}

}  // namespace

record::Process& announce_process(const SharedFile& file, bool is_forked,
                                  std::string_view refusal) {
  auto& process = file.make<record::Process>();
  process.id = getpid();
  process.is_forked = is_forked;
  process.pid_namespace = own_pid_namespace();
  process.program = file.add_text(program_invocation_short_name);
  process.refusal = file.add_text(refusal);
  file.publish(process);
  if (!refusal.empty())
    file.ring();
  return process;
}

Recorder::Recorder(const SharedFile& file)
    : file_{file}, process_{&announce_process(file, false)}, libraries_{file} {}

record::Process& Recorder::process() {
  if (process_ == nullptr)
    process_ = &announce_process(file_, true);
  return *process_;
}

std::vector<const LanguageSupport*> Recorder::update() {
  const Libraries::Change change = libraries_.update();
  if (change == Libraries::Change::none) [[likely]]
    return {};
  if (change == Libraries::Change::unloaded) {
    unwinder_.forget();
    callees_.clear();
    stacks_.clear();
    recent_walks_.clear();
  }
  if (own_code_.empty()) {
    for (const std::uintptr_t address : {word(&announce_process), word(engine), word(hooks)}) {
      own_code_.push_back(libraries_.range_around(address));
    }
  }
  find_interpreters();
  return languages_.claim(libraries_);
}

void Recorder::add_language(Language& language) {
  languages_.add(language);
  if (language.has_context())
    with_context_ = &language;
  find_interpreters();
}

void Recorder::find_interpreters() {
  interpreters_.clear();
  interpreted_.clear();
  for (Language* language : languages_.started()) {
    for (const Libraries::Library& library : libraries_.all()) {
      if (language->is_implemented_in(library.name)) {
        interpreters_.push_back(library);
        interpreted_.push_back(language);
      }
    }
  }
}

bool Recorder::is_own(std::uintptr_t address) const {
  return std::any_of(own_code_.begin(), own_code_.end(),
                     [&](const Range& range) { return range.holds(address); });
}

Language* Recorder::language_at(std::uintptr_t address) const {
  for (std::size_t index = 0; index < interpreters_.size(); ++index) {
    if (interpreters_[index].holds(address))
      return interpreted_[index];
  }
  return nullptr;
}

const Libraries::Library* Recorder::library_behind(Target target) {
  if (const Libraries::Library* library = libraries_.find(target.code))
    return library;
  return interpreters_.empty() ? nullptr : libraries_.find(FfiClosure::at(target.code).function);
}

Language* Recorder::language_behind(Target target) {
  const Libraries::Library* library = interpreters_.empty() ? nullptr : library_behind(target);
  return library != nullptr ? language_at(library->begin) : nullptr;
}

std::optional<Callable> Recorder::inspect(const HandlerDescription& handler) {
  if (languages_.started().empty())
    return std::nullopt;
  const Libraries::Library* library = library_behind(Target::of(handler));
  if (library == nullptr)
    return std::nullopt;
  for (Language* language : languages_.started()) {
    if (std::optional<Callable> callable = language->inspect(handler, library->name)) {
      callable->language = language;
      return callable;
    }
  }
  return std::nullopt;
}

record::Text Recorder::text(const char* lasting) {
  if (lasting == nullptr)
    return {};
  return intern(texts_, key(lasting), [&] { return file_.add_text(lasting); });
}

record::Ref<record::Signal> Recorder::signal(GType type, guint signal_id, GQuark detail) {
  return signals_.get(key(type, signal_id, detail), [&] {
    return file_.add(record::Signal{text(g_type_name(type)), text(g_signal_name(signal_id)),
                                    text(g_quark_to_string(detail))});
  });
}

record::Ref<record::ScriptLine> Recorder::script_line(const SourceLine& line) {
  return intern(script_lines_, line, [&] {
    return file_.add(record::ScriptLine{text(line.language), file_.add_text(line.function),
                                        file_.add_text(line.file), line.line});
  });
}

record::Ref<record::Callee> Recorder::callee(Target target, const std::optional<SourceLine>& script,
                                             std::uintptr_t behind) {
  const auto line = script ? script_line(*script) : record::Ref<record::ScriptLine>{};
  // A binding generates code for each connection.
  if (script && libraries_.find(target.code) == nullptr)
    target = {0, true};
  return callees_.get(key(target.code, line, behind), [&] {
    return file_.add(record::Callee{code(target.code), target.is_marshaller, line, code(behind)});
  });
}

record::Ref<record::Stack> Recorder::stack(RunningCallback running) {
  std::array<StackFrame, kFramesWalked> frames;
  std::span<StackFrame> walked = unwinder_.walk(frames, interpreters_);
  current_lines_.clear();
  if (Language* language = walked.empty() ? nullptr : language_at(walked.back().return_address)) {
    language->add_current_lines(current_lines_);
    if (current_lines_.empty())
      walked = unwinder_.walk(frames);
  }
  return recent_walks_.get(key(hash_of_walk(walked, running, current_lines_)),
                           [&] { return stack_of_walk(walked, running, current_lines_); });
}

record::Ref<record::Stack> Recorder::stack_of_walk(std::span<const StackFrame> walked,
                                                   RunningCallback running,
                                                   const Language::Lines& lines) {
  const Range callback_library = libraries_.range_around(running.code);
  StackWords words;
  // However deep C's frames are, there is to be room for the script's first lines.
  const std::size_t reserved = std::min(lines.size(), kLinesReserved);
  for (const StackFrame& frame : walked.first(walked.size() - (reserved != 0 ? 1 : 0))) {
    if (words.room() <= reserved)
      break;
    // A callback that ends in a tail call has left no frame before that of the emitting call. Its
    // first byte stands in for one.
    if (running.code != 0 && frame.stack_pointer == word(running.emission))
      words.add(std::exchange(running.code, 0) + 1);
    else if (callback_library.holds(frame.return_address))
      running.code = 0;

    if (!is_own(frame.return_address))
      words.add(frame.return_address);
  }
  for (const SourceLine* line : lines) {
    words.add(0, intern(lasting_lines_, key(line), [&] { return script_line(*line); }));
  }
  return stack_of_words(words.used());
}

record::Ref<record::Stack> Recorder::stack_of(std::span<const std::uintptr_t> return_addresses,
                                              const Language::Lines& lines) {
  StackWords words;
  for (const std::uintptr_t address : return_addresses) {
    if (!is_own(address) && words.room() > std::min(lines.size(), kLinesReserved))
      words.add(address);
  }
  for (const SourceLine* line : lines) {
    words.add(0, script_line(*line));
  }
  return stack_of_words(words.used());
}

record::Ref<record::Stack> Recorder::stack_of_words(std::span<const std::uintptr_t> used) {
  return intern(stacks_, HashWords{}(used), [&] {
    std::vector<record::StackEntry> entries;
    for (std::size_t at = 0; at < used.size(); at += 2) {
      entries.push_back({code(used[at]), {static_cast<std::uint32_t>(used[at + 1])}});
    }
    return file_.add(record::Stack{file_.add_list(entries)});
  });
}

record::Text Recorder::thread_name(pid_t id) const {
  std::array<char, 32> name{};
  // Not under /proc/self, so that a copy of the process can ask too.
  const std::string path = "/proc/" + std::to_string(id) + "/comm";
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return {};
  const ssize_t size = read(descriptor, name.data(), name.size());
  close(descriptor);
  return file_.add_text({name.data(), size > 0 ? static_cast<std::size_t>(size - 1) : 0});
}

}  // namespace gsig::observe
