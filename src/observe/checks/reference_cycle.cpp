// Surveys the heap when the program exits. That finds cycles, and the kinds of `handler-growth`
// that counting cannot.
//
// A tidy program frees its long-lived emitter just before it exits, and with it the evidence. So
// there is also a survey when many handlers have gathered. What that finds is reported at exit, if
// the handlers were never disconnected and their emitter lived to the end. It also tells a leak
// from objects that were in use until the program shut down.

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "observe/heap/leaks.hpp"
#include "observe/heap/links.hpp"
#include "observe/heap/python_exit.hpp"
#include "observe/runtime/listeners.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe::checks::reference_cycle {
namespace {

using heap::Sighting;

// The sizes of a group at which there is an early survey.
constexpr std::array<std::uint32_t, 3> kCrowds{8, 16, heap::kLargestBatch + 16};
// Early surveys take at most this much, and a twentieth of the run.
constexpr record::Nanoseconds kAllowance = 150 * kMillisecond;

// Counts the handlers of the large groups, roughly, in a fixed space: a group gives up its slot
// only when others have outnumbered it.
class Crowds {
 public:
  // The size of its group, if that is the greatest so far. Otherwise 0.
  std::uint32_t add(const Connection& handler) {
    const std::uint64_t hash = hash_of(handler);
    Slot& slot = slots_[hash % slots_.size()];
    if (slot.size == 0 && slot.hash != hash)
      slot = {hash};
    if (slot.hash != hash) {
      --slot.size;
      return 0;
    }
    return ++slot.size > slot.greatest ? slot.greatest = slot.size : 0;
  }

  void remove(const Connection& handler) {
    const std::uint64_t hash = hash_of(handler);
    if (Slot& slot = slots_[hash % slots_.size()]; slot.hash == hash && slot.size != 0)
      --slot.size;
  }

  [[nodiscard]] std::uint32_t size_of(const Connection& handler) const {
    const std::uint64_t hash = hash_of(handler);
    const Slot& slot = slots_[hash % slots_.size()];
    return slot.hash == hash ? slot.size : 0;
  }

 private:
  struct Slot {
    std::uint64_t hash = 0;
    std::uint32_t size = 0;
    std::uint32_t greatest = 0;
  };

  static std::uint64_t hash_of(const Connection& handler) {
    return HashWords{}(key(handler.instance, handler.signal, handler.callee));
  }

  std::array<Slot, 1024> slots_{};
};

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    only_ = this;
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.disconnected.listen(this, &Check::disconnected);
    runtime.events.forked.listen([this] { suspects_.clear(); });
    runtime.events.exiting.listen(this, &Check::exiting);
    heap::prepare_python_exit([] {
      if (only_->runtime_.is_usable()) {
        const Runtime::Lock lock{only_->runtime_};
        only_->exiting();
      }
    });
  }

 private:
  // What an early survey has found.
  struct Suspect {
    std::shared_ptr<const heap::Survey> survey;
    const heap::Leak* leak = nullptr;
    gulong newest_id_at_sweep = 0;  // 0 while its emitter lives.
  };

  void connected(const LiveHandler& handler) {
    if (!heap::owns_data(handler))
      return;
    if (handler.target.is_marshaller)
      heap::watch_python_exit();
    const std::uint32_t size = crowds_.add(handler);
    if (std::ranges::count(kCrowds, size) != 0 && spent_ < kAllowance + (now() - start_) / 20)
      survey_early();
  }

  void survey_early() {
    const record::Nanoseconds start = now();
    const auto survey =
        std::make_shared<const heap::Survey>(heap::find_leaks(runtime_, heap::Moment::running));
    spent_ += now() - start;
    for (const heap::Leak& leak : survey->leaks) {
      if (leak.shape != heap::Leak::Shape::cycle && leak.handlers >= kCrowds.front() / 2) {
        suspects_[leak.cuts[0]] = {survey, &leak};
        leaked_early_.insert(connect_of(*survey, leak.cuts[0]));
      }
    }
  }

  void disconnected(const LiveHandler& handler, Removal why, pid_t /*running_on*/) {
    if (!heap::owns_data(handler))
      return;
    crowds_.remove(handler);
    const auto suspect = suspects_.find(handler.id);
    if (suspect == suspects_.end())
      return;
    if (why == Removal::swept)
      suspect->second.newest_id_at_sweep = runtime_.handlers.newest_id();
    else
      suspects_.erase(suspect);
  }

  // It may come twice, the first time before Python ends.
  void exiting() {
    const gulong newest_id = runtime_.handlers.newest_id();
    if (std::exchange(newest_surveyed_id_, newest_id) == newest_id)
      return;
    const heap::Survey survey = heap::find_leaks(runtime_, heap::Moment::exiting);
    for (const heap::Leak& leak : survey.leaks) {
      report(survey, leak,
             may_be_from_shutdown(survey, leak) ? Sighting::only_at_exit : Sighting::current);
    }
    heap::report_trouble(runtime_, survey);
    for (const auto& [id, suspect] : std::exchange(suspects_, {})) {
      // If the program went on connecting, the emitter was not one that lasts.
      if (suspect.newest_id_at_sweep == 0 || suspect.newest_id_at_sweep == newest_id)
        report(*suspect.survey, *suspect.leak, Sighting::early);
    }
  }

  [[nodiscard]] Key<2> connect_of(const heap::Survey& survey, gulong id) const {
    const Connection& handler = survey.handlers.at(id);
    return key(heap::site_of(runtime_.file, handler), handler.signal);
  }

  // Not if some objects had leaked before, or if most of their kind are still in use.
  [[nodiscard]] bool may_be_from_shutdown(const heap::Survey& survey,
                                          const heap::Leak& leak) const {
    return !leaked_early_.contains(connect_of(survey, leak.cuts[0])) &&
           crowds_.size_of(survey.handlers.at(leak.cuts[0])) < 2 * leak.objects;
  }

  // Unless its handlers are in a report already.
  void report(const heap::Survey& survey, const heap::Leak& leak, Sighting sighting) {
    const auto [earlier, is_new] = reported_.try_emplace(connect_of(survey, leak.cuts[0]), &survey);
    if (!is_new && (sighting == Sighting::early || earlier->second != &survey))
      return;
    for (const gulong id : leak.cuts) {
      if (id != 0)
        reported_.try_emplace(connect_of(survey, id), &survey);
    }
    if (!leak.are_alike)  // Counting has found those.
      heap::report(runtime_, survey, leak, sighting);
  }

  static inline Check* only_ = nullptr;  // For Python's callback, which has no data.

  Runtime& runtime_;
  Crowds crowds_;
  const record::Nanoseconds start_ = now();
  record::Nanoseconds spent_ = 0;
  std::map<gulong, Suspect, std::greater<>> suspects_;  // By their first handler, the newest first.
  std::set<Key<2>> leaked_early_;                       // These two are by connect.
  Table<2, const heap::Survey*> reported_;
  gulong newest_surveyed_id_ = 0;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::reference_cycle
