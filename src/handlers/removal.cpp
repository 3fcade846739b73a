#include "handlers/removal.hpp"

#include <algorithm>

#include "handlers/calls.hpp"
#include "handlers/emitting_thread.hpp"
#include "handlers/record_table.hpp"
#include "host/object.hpp"

namespace gsig {
namespace {

// A remove_matches() that is running on this thread. None of it is on the stack, which a notifier
// may leave by longjmp or an exception. Those still waiting are then never released, as on stock
// GLib.
struct MatchedRemoval {
  MatchedRemoval* outer;
  Vector<SearchOrder::Entry, 16> matches{};
  std::span<const SearchOrder::Entry> waiting{};
  HashMap<Handler> put_off{};  // By id.
};

[[gnu::tls_model("initial-exec")]] constinit thread_local MatchedRemoval* innermost = nullptr;

// A notifier may disconnect a handler that a running remove_matches() has yet to reach. GLib holds
// each match until its turn, so the notifiers run in that order here too.
void release_or_put_off(const Handler& handler) {
  for (MatchedRemoval* removal = innermost; removal != nullptr; removal = removal->outer) {
    // The one whose turn it is comes after all that wait, and is spared the search.
    const std::span<const SearchOrder::Entry> waiting = removal->waiting;
    const SearchOrder::Entry entry = SearchOrder::Entry::of(handler);
    if (!waiting.empty() && !(waiting.back() < entry) &&
        std::binary_search(waiting.begin(), waiting.end(), entry)) {
      removal->put_off.find_or_insert(handler.id, handler);
      return;
    }
  }
  handler.release();
}

// If no notifier will run and nobody is looking, the order of removal cannot be seen.
bool can_vanish_unnoticed(const Record& record) {
  const std::span<const Handler> handlers = record.handlers.all();
  return observer == nullptr && record.newest_emission() == nullptr &&
         std::none_of(handlers.begin(), handlers.end(), [](const Handler& handler) {
           return handler.traits.state() == Handler::State::doomed ||
                  (handler.is_connected() && handler.needs_release());
         });
}

}  // namespace

std::optional<Disconnection::Report> Disconnection::report(const Record& record,
                                                           const Handler& handler, Removal why) {
  if (observer == nullptr) [[likely]]
    return std::nullopt;
  const Emission* elsewhere = emission_elsewhere(record, handler.id);
  return Report{handler.describe(record.instance()), why,
                elsewhere != nullptr ? elsewhere->thread->thread_id() : 0};
}

Disconnection::Disconnection(Record& record, Handler& handler, Removal why)
    : report_(report(record, handler, why)), to_release_(record.remove(handler)) {}

void Disconnection::finish() const {
  if (report_) [[unlikely]]
    observer->disconnected(report_->handler, report_->why, report_->running_on);
  if (to_release_)
    release_or_put_off(*to_release_);
}

void remove_from(LockedRecord& record, HandlerId id, Removal why) {
  Handler* handler = record->handlers.find(id);
  if (handler == nullptr)
    return;
  const Disconnection disconnection(*record, *handler, why);
  // A watch cannot ask whether its instance will be swept.
  if (why == Removal::by_match)
    record.unlock();
  else
    records.unlock_and_trim(std::move(record));
  disconnection.finish();
}

void remove_handler(GTypeInstance* instance, HandlerId id, Removal why) {
  if (LockedRecord record = records.lock(instance))
    remove_from(record, id, why);
}

void remove_matches(GTypeInstance* instance, std::span<const SearchOrder::Entry> matches) {
  if (matches.size() == 1) [[likely]]
    return remove_handler(instance, matches[0].id, Removal::by_match);
  if (matches.empty())
    return;

  MatchedRemoval& removal = *create<MatchedRemoval>(innermost);
  for (const SearchOrder::Entry& entry : matches)
    removal.matches.push_back(entry);
  removal.waiting = removal.matches;
  innermost = &removal;
  while (!removal.waiting.empty()) {
    const HandlerId id = removal.waiting.back().id;
    removal.waiting = removal.waiting.first(removal.waiting.size() - 1);
    if (const Handler* put_off = removal.put_off.find(id))
      release_or_put_off(Handler(*put_off));
    else
      remove_handler(instance, id, Removal::by_match);
  }
  // It is not the innermost if a later one was left by a jump, or runs on another coroutine.
  MatchedRemoval** link = &innermost;
  while (*link != &removal)
    link = &(*link)->outer;
  *link = removal.outer;
  removal.put_off.clear();
  destroy(&removal);
}

void trim_record(const GTypeInstance* instance) {
  if (LockedRecord record = records.lock(instance))
    records.unlock_and_trim(std::move(record));
}

void remove_all(LockedRecord& record) {
  if (can_vanish_unnoticed(*record)) [[likely]] {
    record->handlers.clear();
    return records.unlock_and_trim(std::move(record));
  }

  // As in GLib, all handlers stop being called before the first notifier runs. Each can still be
  // disconnected by id from a notifier, so each is looked up again when its turn comes.
  GTypeInstance* instance = record->instance();
  SearchOrder doomed;
  record->handlers.for_each([&](const Handler& handler) { doomed.add(handler); });
  record->doom_all();
  record.unlock();

  for (const SearchOrder::Entry& entry : doomed.sorted())
    remove_handler(instance, entry.id, Removal::swept);
  trim_record(instance);
}

}  // namespace gsig
