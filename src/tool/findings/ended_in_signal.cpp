#include <algorithm>
#include <csignal>
#include <cstring>

#include "tool/findings/kind.hpp"

namespace gsig::tool::findings::ended_in_signal {
namespace {

constexpr std::size_t kStepsShownOfAThread = 6;

std::string name_of_signal(std::uint64_t number) {
  const char* name = sigabbrev_np(static_cast<int>(number));
  return name != nullptr ? fmt::format("SIG{}", name) : fmt::format("signal {}", number);
}

std::string what_happened(const Observation& seen, bool is_crash) {
  const std::uint64_t number = seen.facts.number("posix_signal");
  if (number == 0)
    return "panicked";
  if (seen.facts.number("is_stack_overflow") != 0)
    return "overflowed its stack";
  if (is_crash && number == SIGABRT)
    return "aborted";
  return fmt::format(fmt::runtime(is_crash ? "crashed with {}" : "was ended by {}"),
                     name_of_signal(number));
}

// Follows "while it was".
std::string activity_of(const Facts& step, const Finding& finding) {
  const std::string& state = step.text("state");
  const std::string signal = finding.signal->label();
  if (state == "releasing")
    return fmt::format("releasing {}, a handler of {}", finding.callback_name(), signal);
  if (state == "dropping-last-reference")
    return fmt::format("dropping the last reference to a {}, which the emission of {} held",
                       finding.signal->type, signal);
  return finding.callback != nullptr
             ? fmt::format("in {}, called for {}", finding.callback_name(), signal)
             : "emitting " + signal;
}

Texts row_of(const Facts& step) {
  const std::string& state = step.text("state");
  const Callback* callback = step.callback("callback");
  const std::string subject =
      fmt::format("{} on {}", step.signal("signal")->label(), step.text("instance"));
  if (callback == nullptr)
    return {subject, state == "dropping-last-reference" ? "drops the last reference" : ""};
  return {subject, (state == "releasing" ? "releases " : "calls ") + callback->name(),
          callback->location()};
}

Place thread_of(const Facts& step, const Finding& finding) {
  return {"also open", finding.place("").stack, static_cast<int>(step.number("thread")),
          step.text("thread_name")};
}

// `steps` are all of one thread.
void show_thread(std::span<const Facts> steps, bool is_named, Finding& finding) {
  const Place thread = thread_of(steps.front(), finding);
  if (is_named)
    finding.details.push_back({thread.thread() + ":"});
  if (is_named && thread.thread_id != finding.places.front().thread_id)
    finding.places.push_back(thread);
  const std::size_t shown = std::min(steps.size(), kStepsShownOfAThread);
  for (const Facts& step : steps.first(shown)) {
    finding.details.push_back(row_of(step));
    if (Stack* connected = step.stack("connected"))
      finding.places.push_back({"connected", connected, 0, ""});
    if (Stack* began = step.stack("began"))
      finding.places.push_back(
          {step.text("state") == "releasing" ? "released" : "emitted", began, 0, ""});
  }
  if (const std::uint64_t depth = steps.front().number("depth"); depth > shown)
    finding.details.push_back({fmt::format("and {} more around these", depth - shown)});
}

std::string fix_for(const Observation& seen, const Facts& step, bool is_crash) {
  const std::string& state = step.text("state");
  if (state == "releasing")
    return "A handler's data is destroyed by the thread that disconnects it, or that drops the "
           "last reference to the instance. Disconnect it earlier, on the thread that it belongs "
           "to.";
  if (state == "dropping-last-reference")
    return "An emission holds a reference, so the thread that emits may be the one to finalize the "
           "instance. Stop that thread before the last other reference goes.";
  if (seen.facts.number("is_stack_overflow") != 0)
    return "Look for what leads back to itself in the places above.";
  if (!is_crash)
    return "If the program had hung, look at what the handler waits for: its emitter cannot go on "
           "until it returns, and may hold a lock.";
  return "A handler runs at once, inside the call that emits. See that its data is alive, and that "
         "the emitting code has left it in order and holds no lock or borrow on it.";
}

bool explain(const Observation& seen, Finding& finding) {
  std::vector<Facts> steps = seen.facts.groups("steps");
  std::erase_if(steps, [](const Facts& step) { return step.signal("signal") == nullptr; });
  if (steps.empty() || finding.places.empty())
    return false;
  // Without a POSIX signal, the exit status says that it was a panic. Only in Rust does it mean
  // that.
  const std::uint64_t number = seen.facts.number("posix_signal");
  if (number == 0 &&
      (finding.callback == nullptr || !finding.callback->frame->file.ends_with(".rs")))
    return false;
  for (Facts& step : steps) {
    step.set("instance", hex(step.number("instance")));
  }
  const Place end = finding.places.front();
  const bool is_crash = end.role == "crashed";
  const bool is_own_thread = thread_of(steps.front(), finding).thread_id == end.thread_id;
  // The mirror does not tell which thread the signal came to.
  const int first_thread =
      end.thread_id != 0 ? end.thread_id : thread_of(steps.front(), finding).thread_id;
  const bool has_threads = thread_of(steps.back(), finding).thread_id != first_thread;
  for (std::span<const Facts> rest = steps; !rest.empty();) {
    const auto others = std::find_if(rest.begin(), rest.end(), [&](const Facts& step) {
      return step.number("thread") != rest.front().number("thread");
    });
    show_thread({rest.begin(), others}, has_threads, finding);
    rest = {others, rest.end()};
  }

  // A death test forks in order to crash.
  if (!is_crash || !is_own_thread || seen.facts.number("is_forked") != 0)
    finding.severity = Severity::warning;
  finding.shows_callback = false;
  finding.message =
      fmt::format("{} {} while {} was {}", finding.process->program, what_happened(seen, is_crash),
                  is_own_thread ? "it" : thread_of(steps.front(), finding).thread(),
                  activity_of(steps.front(), finding));
  finding.fix = fix_for(seen, steps.front(), is_crash);
  if (number != 0)
    finding.members.set("posix_signal", name_of_signal(number));
  finding.members.set("instance", steps.front().text("instance")).set("open", steps);
  return true;
}

}  // namespace

constinit const Kind kKind{
    .name = "ended-in-signal",
    .summary = "The program crashes, aborts or is interrupted inside a signal",
    .explain = explain,
};

}  // namespace gsig::tool::findings::ended_in_signal
