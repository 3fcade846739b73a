// The process crashes, aborts or is interrupted while a thread is inside an emission, or is
// releasing a handler.

#include <algorithm>

#include "observe/capture/peek.hpp"
#include "observe/runtime/listeners.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::checks::ended_in_signal {
namespace {

constexpr std::size_t kFramesWalked = 48;
constexpr std::size_t kMostActivitiesOfAThread = 16;

// What a thread is inside: an emission with its innermost call, or else a release.
struct Activity {
  StackMark mark;
  const Level* emission = nullptr;
  const Level* call = nullptr;
  const LiveHandler* released = nullptr;
};

// Innermost first. Those below `position` were left by longjmp or an exception.
std::vector<Activity> activities_of(Runtime& runtime, ThreadState& thread,
                                    std::uintptr_t position) {
  std::vector<Activity> activities;
  for (const Level& level : thread.emissions.levels()) {
    if (!level.is_call())
      activities.push_back({level.mark, &level});
    else if (!activities.empty())
      activities.back().call = &level;
  }
  for (const Release& release : thread.releases) {
    if (const LiveHandler* handler = runtime.handlers.find_unreleased(release.id))
      activities.push_back({.mark = release.mark, .released = handler});
  }
  std::erase_if(activities,
                [&](const Activity& activity) { return activity.mark.stack_pointer < position; });
  std::ranges::sort(activities, {},
                    [](const Activity& activity) { return activity.mark.stack_pointer; });
  return activities;
}

// A command-line program does all its work in one of these.
bool is_applications_main(const Activity& activity) {
  if (activity.emission == nullptr)
    return false;
  const GType application = g_type_from_name("GApplication");
  const std::string_view name = g_signal_name(activity.emission->signal_id);
  return (name == "activate" || name == "command-line" || name == "open") && application != 0 &&
         g_type_is_a(activity.emission->type, application) != FALSE;
}

// The emission's own reference is the last to go, after the last call.
bool drops_last_reference(const Activity& activity) {
  if (activity.call != nullptr || !G_TYPE_IS_OBJECT(activity.emission->type))
    return false;
  const auto object = peek<GObject>(word(activity.emission->instance));
  return object && object->ref_count <= 1;
}

// Hands out the stacks of one thread, from the innermost. A language tells all of the thread's
// lines at once, so each stack gets those that the handlers within it have not used up.
class Stacks {
 public:
  Stacks(Runtime& runtime, bool may_ask_scripts)
      : runtime_{runtime}, may_ask_scripts_{may_ask_scripts} {}

  record::Ref<record::Stack> from(StackMark mark) {
    Recorder& recorder = runtime_.recorder;
    std::vector<std::uintptr_t> addresses;
    std::array<StackFrame, kFramesWalked> space;
    for (const StackFrame& frame : recorder.unwind_from(mark, space)) {
      Language* language = recorder.language_at(frame.return_address);
      if (language != nullptr && std::exchange(may_ask_scripts_, false))
        language->add_current_lines(lines_);
      if (language != nullptr && !lines_.empty())
        return recorder.stack_of(addresses, lines_);
      addresses.push_back(frame.return_address);
    }
    return recorder.stack_of(addresses);
  }

  // Uses up the lines of a handler, and of what it has called.
  void leave(record::Ref<record::Callee> handler) {
    const SharedFile& file = runtime_.file;
    const record::Callee* callee = file.at(handler);
    const record::ScriptLine* definition = callee != nullptr ? file.at(callee->script) : nullptr;
    if (definition == nullptr || lines_.empty())
      return;
    const auto own = std::ranges::find_if(lines_, [&](const SourceLine* line) {
      return line->file == file.text(definition->file) && line->line >= definition->line &&
             file.text(definition->function).ends_with(line->function);
    });
    lines_.erase(lines_.begin(), (own != lines_.end() ? own : lines_.begin()) + 1);
  }

 private:
  Runtime& runtime_;
  bool may_ask_scripts_;
  Language::Lines lines_;
};

class Report {
 public:
  Report(Runtime& runtime, const Ending& ending) : runtime_{runtime}, ending_{ending} {}

  void raise() {
    std::vector<ThreadState*> threads = runtime_.threads();
    std::stable_partition(threads.begin(), threads.end(),
                          [&](ThreadState* thread) { return is_ending(*thread); });
    Stacks own_stacks{runtime_, ending_.may_ask_scripts};
    const auto ended = own_stacks.from(ending_.at);
    for (ThreadState* thread : threads) {
      Stacks other_stacks{runtime_, false};
      add_thread(*thread, is_ending(*thread) ? own_stacks : other_stacks);
    }
    if (activities_.empty())
      return;
    runtime_.findings.raise(record::Kind::ended_in_signal, {}, [&](Evidence& evidence) {
      evidence.signal = signal_;
      evidence.callee = callee_;
      evidence.place(ending_.is_crash ? "crashed" : "interrupted", ended, ending_.thread)
          .add("posix_signal", ending_.signal)
          .add("is_stack_overflow", word(ending_.is_stack_overflow))
          .add("is_forked", word(runtime_.recorder.process().is_forked))
          .add("steps", activities_);
    });
  }

 private:
  [[nodiscard]] bool is_ending(const ThreadState& thread) const {
    return thread.mirror.id == ending_.thread;
  }

  // As for a dialog. A synchronous call runs a context of its own, and that is a hang.
  [[nodiscard]] bool is_in_main_loop_within(const Activity& activity) const {
    std::array<StackFrame, 4 * kFramesWalked> space;
    return g_main_context_get_thread_default() == nullptr &&
           std::ranges::any_of(
               runtime_.recorder.unwind_from(ending_.at, space), [&](const StackFrame& frame) {
                 return frame.stack_pointer < activity.mark.stack_pointer && is_in_main_loop(frame);
               });
  }

  [[nodiscard]] bool is_at_ease(const ThreadState& thread, const Activity& innermost) const {
    if (is_ending(thread) && ending_.is_crash)
      return false;
    return thread.mirror.waiting_since != 0 || is_applications_main(innermost) ||
           (is_ending(thread) && is_in_main_loop_within(innermost));
  }

  void add_thread(ThreadState& thread, Stacks& stacks) {
    const std::vector<Activity> activities =
        activities_of(runtime_, thread, is_ending(thread) ? ending_.at.stack_pointer : 0);
    if (activities.empty() || is_at_ease(thread, activities.front()))
      return;
    const std::string_view name =
        runtime_.file.text(runtime_.recorder.thread_name(thread.mirror.id));
    for (const Activity& activity :
         std::span{activities}.first(std::min(activities.size(), kMostActivitiesOfAThread))) {
      Facts& facts = activities_.emplace_back(runtime_.file, runtime_.recorder);
      facts.add("thread", thread.mirror.id)
          .add("thread_name", name)
          .add("depth", activities.size());
      if (activity.released != nullptr)
        add_release(facts, activity, stacks);
      else
        add_emission(facts, activity, stacks);
    }
  }

  void add_subject(Facts& facts, record::Ref<record::Signal> signal,
                   record::Ref<record::Callee> callee) {
    facts.add("signal", signal).add("callback", callee);
    if (activities_.size() == 1) {
      signal_ = signal;
      callee_ = callee;
    }
  }

  void add_release(Facts& facts, const Activity& activity, Stacks& stacks) {
    const LiveHandler& handler = *activity.released;
    add_subject(facts, handler.signal, handler.callee);
    facts.add("state", "releasing")
        .add("instance", word(handler.instance))
        .add("connected", handler.stack)
        .add("began", stacks.from(activity.mark));
  }

  void add_emission(Facts& facts, const Activity& activity, Stacks& stacks) {
    const Level& innermost = activity.call != nullptr ? *activity.call : *activity.emission;
    add_subject(facts, innermost.signal, innermost.callee);
    stacks.leave(innermost.callee);
    const char* idle = drops_last_reference(activity) ? "dropping-last-reference" : "emitting";
    facts.add("state", activity.call != nullptr ? "calling" : idle)
        .add("instance", word(innermost.instance))
        .add("connected", innermost.connected)
        .add("began", stacks.from(activity.mark));
  }

  Runtime& runtime_;
  const Ending& ending_;
  std::vector<Facts> activities_;
  record::Ref<record::Signal> signal_;  // These two are of the first activity.
  record::Ref<record::Callee> callee_;
};

}  // namespace

void start(Runtime& runtime) {
  runtime.events.ending.listen([&runtime](const Ending& ending) {
    // g_test_trap_subprocess() is there to watch a crash.
    if (g_test_subprocess() == FALSE)
      Report{runtime, ending}.raise();
  });
  // In the mirror, so that the command can tell a dialog from a hang after SIGKILL too.
  runtime.events.nested_wait_began.listen(
      [&runtime] { runtime.thread().mirror.waiting_since = now(); });
  runtime.events.nested_wait_ended.listen(
      [&runtime] { runtime.thread().mirror.waiting_since = 0; });
}

}  // namespace gsig::observe::checks::ended_in_signal
