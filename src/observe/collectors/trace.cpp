// Writes the emissions that pass the filter into the ring, with their calls and skips.
//
// Invariants:
//  - An emission is *announced* just before its first event that passes the filter, or else at its
//    end. By then it is known whether anyone hears it.
//  - If that announcement is dropped, so are the emission's other events.

#include <unistd.h>

#include <algorithm>

#include "observe/capture/types.hpp"
#include "observe/collectors/skips.hpp"
#include "observe/collectors/trace_writer.hpp"
#include "observe/collectors/values.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"
#include "protocol/clock.hpp"
#include "protocol/signal_glob.hpp"

namespace gsig::observe::collectors::trace {
namespace {

using record::TraceEvent;
using record::TraceKind;
using record::TraceQuestion;

constexpr std::uint64_t kDropped = UINT64_MAX;  // In place of an emission's serial number.
// What a callee may always write before the command has answered for it.
constexpr std::uint64_t kEventsOnTrust = 64;

// What the filter says of a signal with its detail: nothing if it is not wanted.
using Topic = record::Ref<record::Signal>;

struct ThreadCache {
  pid_t id = gettid();
  RecentCache<3, std::optional<Topic>, 1024> topics;
  RecentCache<2, TraceQuestion*, 1024> questions;
  RecentCache<1, bool, 1024> forgotten;
};

class Trace {
 public:
  explicit Trace(Runtime& runtime)
      : runtime_{runtime},
        ring_{*runtime.file.at(runtime.settings.trace)},
        writer_{runtime.file, ring_},
        values_{runtime},
        skips_{runtime, [this](Level& emission, const Skip& skip) { skipped(emission, skip); }} {
    for (const record::Text& glob : runtime.file.at(ring_.signal_globs)) {
      globs_.emplace_back(runtime.file.text(glob));
    }
    Events& events = runtime.events;
    events.connected.listen(this, &Trace::connected);
    events.emission_began.listen(this, &Trace::emission_began);
    events.call_began.listen(this, &Trace::call_began);
    events.emission_ended.listen([this](const Level& emission, const auto&) {
      if (emission.traced != nullptr)
        emission_ended(emission);
    });
    events.forked.listen([] { per_thread<ThreadCache>().id = gettid(); });
  }

 private:
  // It needs the lock.
  Topic find_topic(GType type, guint signal_id, GQuark detail) {
    return intern(topics_, key(type, signal_id, detail), [&] {
      const auto fits = [&](const std::string& glob) {
        return matches_signal(glob, g_type_name(type), g_signal_name(signal_id),
                              detail != 0 ? g_quark_to_string(detail) : "");
      };
      const bool is_wanted = globs_.empty() || std::any_of(globs_.begin(), globs_.end(), fits);
      return is_wanted ? runtime_.recorder.signal(type, signal_id, detail) : Topic{};
    });
  }

  record::Ref<record::Signal> signal_of(const Level& level) {
    const auto find = [&] {
      const Runtime::Lock lock{runtime_};
      return find_topic(level.type, level.signal_id, level.detail);
    };
    auto& topics = per_thread<ThreadCache>().topics;
    return topics.get(key(level.type, level.signal_id, level.detail), find).value_or(Topic{});
  }

  void connected(const LiveHandler& handler) {
    const bool may_be_wanted = intern(watched_signals_, key(handler.type, handler.signal_id), [&] {
      const GSignalQuery signal = query_signal(handler.signal_id);
      return (signal.signal_flags & G_SIGNAL_DETAILED) != 0 ||
             find_topic(handler.type, handler.signal_id, 0);
    });
    if (may_be_wanted)
      skips_.watch(handler);
  }

  void emission_began(Level& emission, const EmissionDescription& description) {
    if (!signal_of(emission))
      return;
    emission.traced = &description;
    skips_.emission_began(emission);
  }

  void call_began(const Level& call) {
    Level& emission = *runtime_.thread().emissions.innermost_emission();
    if (emission.traced == nullptr)
      return;
    emission.is_heard = true;
    skips_.call_began(emission, call);
    if (!is_wanted(emission, call.handler_id, call.callee, call.connected))
      return;
    write(emission, {.kind = TraceKind::call,
                     .call_kind = call.kind,
                     .callee = call.callee,
                     .connected = call.connected});
  }

  void skipped(Level& emission, const Skip& skip) {
    if (emission.traced == nullptr || !is_wanted(emission, skip.id, skip.callee, skip.connected))
      return;
    write(emission, {.kind = TraceKind::skip,
                     .miss = skip.miss,
                     .callee = skip.callee,
                     .connected = skip.connected,
                     .connected_to = skip.signal,
                     .stopper = skip.stopper,
                     .stack = skip.cause});
  }

  void emission_ended(Level emission) {
    emission.is_heard = false;  // Its arguments have been released.
    skips_.emission_ended(emission);
    if (!ring_.filters_handlers)
      announce(emission);
    if (emission.trace_serial == 0)
      return;
    if (const std::optional<record::ValueText> result = values_.result(*emission.traced))
      write(emission, {.kind = TraceKind::result}, {&*result, 1});
  }

  bool is_wanted(const Level& emission, gulong handler_id, record::Ref<record::Callee> callee,
                 record::Ref<record::Stack> connected) {
    if (!ring_.filters_handlers)
      return true;
    TraceQuestion& question = question_on(emission, callee, connected);
    const TraceQuestion::Answer answer = question.answer;
    if (answer == TraceQuestion::Answer::pending) {
      const bool is_withheld = question.events++ >= kEventsOnTrust && writer_.is_half_full();
      question.withheld += is_withheld ? 1 : 0;
      return !is_withheld;
    }
    if (answer == TraceQuestion::Answer::unwanted && handler_id != 0)
      stop_watching(handler_id);
    return answer == TraceQuestion::Answer::wanted;
  }

  TraceQuestion& question_on(const Level& emission, record::Ref<record::Callee> callee,
                             record::Ref<record::Stack> connected) {
    const Key<2> wanted = key(callee, connected);
    return *per_thread<ThreadCache>().questions.get(wanted, [&] {
      const record::Ref<record::Signal> signal = signal_of(emission);
      const Runtime::Lock lock{runtime_};
      return intern(questions_, wanted, [&] {
        auto& question = runtime_.recorder.publish<TraceQuestion>([&](TraceQuestion& asked) {
          asked.signal = signal;
          asked.callee = callee;
          asked.connected = connected;
        });
        runtime_.file.ring();
        return &question;
      });
    });
  }

  // Its instance's emissions then need the lock no more.
  void stop_watching(gulong id) {
    per_thread<ThreadCache>().forgotten.get(key(id), [&] {
      const Runtime::Lock lock{runtime_};
      skips_.forget(id);
      return true;
    });
  }

  TraceEvent placed(TraceEvent event, const Level& emission) {
    record::Process* process = runtime_.recorder.announced_process();
    if (process == nullptr) {
      const Runtime::Lock lock{runtime_};
      process = &runtime_.recorder.process();
    }
    event.process = runtime_.file.ref(process);
    event.thread_id = per_thread<ThreadCache>().id;
    event.signal = signal_of(emission);
    event.emission = emission.trace_serial;
    event.instance = emission.address;
    event.time = now();
    return event;
  }

  void announce(Level& emission) {
    if (emission.trace_serial != 0)
      return;
    std::uint64_t serial = 0;
    if (writer_.has_room())
      serial = writer_.write(announcement(emission),
                             values_.arguments(*emission.traced, emission.is_heard));
    else
      writer_.drop();
    emission.trace_serial = serial != 0 ? serial : kDropped;
  }

  TraceEvent announcement(const Level& emission) {
    TraceEvent event = placed({.kind = TraceKind::emission}, emission);
    const std::span<const Level> levels = Runtime::levels();
    const auto outer = std::find_if(levels.rbegin(), levels.rend(), [](const Level& level) {
      return level.trace_serial != 0 && level.trace_serial != kDropped;
    });
    event.outer = outer != levels.rend() ? outer->trace_serial : 0;
    if (ring_.wants_stacks) {
      const Runtime::Lock lock{runtime_};
      event.stack = runtime_.here();
    }
    return event;
  }

  void write(Level& emission, const TraceEvent& event,
             std::span<const record::ValueText> values = {}) {
    announce(emission);
    if (emission.trace_serial != kDropped)
      writer_.write(placed(event, emission), values);
    else
      writer_.drop();
  }

  Runtime& runtime_;
  record::TraceRing& ring_;
  TraceWriter writer_;
  Values values_;
  Skips skips_;
  std::vector<std::string> globs_;
  Table<3, Topic> topics_;
  Table<2, bool> watched_signals_;
  Table<2, TraceQuestion*> questions_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Trace>(runtime); }

}  // namespace gsig::observe::collectors::trace
