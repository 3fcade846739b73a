// Writes the observed process's signals, callbacks and stacks into the shared file, each once.
//
// Invariant: the module's lock is held.
#pragma once

#include <glib-object.h>

#include <string_view>

#include "handlers/observer.hpp"
#include "observe/capture/libraries.hpp"
#include "observe/capture/target.hpp"
#include "observe/capture/unwind.hpp"
#include "observe/languages/languages.hpp"
#include "observe/runtime/flat_table.hpp"
#include "protocol/processes.hpp"

namespace gsig::observe {

// Publishes the calling process. It needs no lock. `refusal` says why it is not observed.
record::Process& announce_process(const SharedFile& file, bool is_forked,
                                  std::string_view refusal = {});

// The C function that an emission is running, which may have left no frame.
struct RunningCallback {
  EmissionToken emission{};
  std::uintptr_t code = 0;
};

class Recorder {
 public:
  explicit Recorder(const SharedFile& file);

  // Catches up with the loader, and returns the languages that the caller is now to start.
  [[nodiscard]] std::vector<const LanguageSupport*> update();
  void add_language(Language& language);
  // In the child, which is announced when it first has something to say.
  void forked() { process_ = nullptr; }

  [[nodiscard]] record::Process& process();
  // Null in a child that has not been announced. It needs no lock.
  [[nodiscard]] record::Process* announced_process() const { return process_; }
  [[nodiscard]] Libraries& libraries() { return libraries_; }

  template <typename Entry, typename Fill>
  Entry& publish(Fill fill) {
    auto& entry = file_.make<Entry>();
    fill(entry);
    file_.publish(entry, file_.ref(&process()));
    return entry;
  }

  // The text must stay as it is for ever, as literals and GLib's interned names do.
  [[nodiscard]] record::Text text(const char* lasting);
  [[nodiscard]] record::Ref<record::Signal> signal(GType type, guint signal_id, GQuark detail);
  [[nodiscard]] record::Code code(std::uintptr_t address) { return libraries_.locate(address); }
  [[nodiscard]] record::Ref<record::Callee> callee(Target target,
                                                   const std::optional<SourceLine>& script = {},
                                                   std::uintptr_t behind = 0);
  // Nothing for a C function, or for a binding that is not understood.
  [[nodiscard]] std::optional<Callable> inspect(const HandlerDescription& handler);
  // The language whose interpreter or binding is what the target runs, or null.
  [[nodiscard]] Language* language_behind(Target target);
  // Whether a script's interpreter ends with an instance that has been swept. It needs no lock.
  [[nodiscard]] bool is_context(const GTypeInstance* instance) const {
    Language* language = with_context_;
    return language != nullptr && language->ends_with(instance);
  }
  // The calling thread's stack, without libgsignal's frames. A script's lines end it: the frames of
  // an interpreter say nothing, and differ once its JIT has compiled the line.
  [[nodiscard]] record::Ref<record::Stack> stack(RunningCallback running);
  [[nodiscard]] std::span<StackFrame> unwind(std::span<StackFrame> frames) {
    return unwinder_.walk(frames);
  }
  [[nodiscard]] std::span<StackFrame> unwind_from(StackMark mark, std::span<StackFrame> frames) {
    return unwinder_.walk_from(mark, frames);
  }
  // A stack that was unwound elsewhere, without libgsignal's frames, and then a script's lines.
  [[nodiscard]] record::Ref<record::Stack> stack_of(
      std::span<const std::uintptr_t> return_addresses, const Language::Lines& lines = {});
  // The language whose interpreter or binding has this code, or null.
  [[nodiscard]] Language* language_at(std::uintptr_t address) const;
  // Whether the code is libgsignal's.
  [[nodiscard]] bool is_own(std::uintptr_t address) const;
  [[nodiscard]] record::Text thread_name(pid_t id) const;

 private:
  [[nodiscard]] record::Ref<record::ScriptLine> script_line(const SourceLine& line);
  [[nodiscard]] record::Ref<record::Stack> stack_of_walk(std::span<const StackFrame> walked,
                                                         RunningCallback running,
                                                         const Language::Lines& lines);
  [[nodiscard]] record::Ref<record::Stack> stack_of_words(std::span<const std::uintptr_t> used);
  [[nodiscard]] const Libraries::Library* library_behind(Target target);
  void find_interpreters();

  const SharedFile& file_;
  std::atomic<record::Process*> process_;
  Libraries libraries_;
  Languages languages_;
  std::vector<Range> own_code_;
  std::vector<Range> interpreters_;
  std::vector<Language*> interpreted_;  // By each of those.
  std::atomic<Language*> with_context_ = nullptr;
  Language::Lines current_lines_;
  Table<1, record::Ref<record::ScriptLine>> lasting_lines_;
  Unwinder unwinder_;
  Table<1, record::Text> texts_;
  FlatTable<3, record::Ref<record::Signal>> signals_;
  FlatTable<3, record::Ref<record::Callee>> callees_;
  std::unordered_map<std::uint64_t, record::Ref<record::Stack>> stacks_;  // By their hash.
  RecentCache<1, record::Ref<record::Stack>, 4096> recent_walks_;         // Likewise.
  std::unordered_map<SourceLine, record::Ref<record::ScriptLine>, HashLine> script_lines_;
};

}  // namespace gsig::observe
