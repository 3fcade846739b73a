#include "observe/handler_checks.hpp"

#include <unistd.h>

#include <algorithm>
#include <functional>
#include <map>

namespace gsig::observe {
namespace {

using record::Cause;
using record::Finding;
using record::Role;

constexpr std::size_t kPileLimit = 32;

Role role_of(IdUse use) {
  return use == IdUse::block     ? Role::blocked
         : use == IdUse::unblock ? Role::unblocked
                                 : Role::disconnected;
}

Cause cause_of(Removal why) {
  switch (why) {
    case Removal::by_id:
    case Removal::by_id_awaited:
      return Cause::id_disconnected;
    case Removal::by_match:
      return Cause::id_disconnected_by_match;
    case Removal::closure_invalidated:
      return Cause::id_closure_invalidated;
    case Removal::object_disposed:
      return Cause::id_object_disposed;
    case Removal::swept:
      break;
  }
  return Cause::id_swept;
}

bool is_plain_unref(const LiveHandler* handler) {
  return handler->self_release == word(&g_object_unref);
}

// `holders` are the handlers of one instance that pass it to their destroy notifiers, by id.
void check_self_reference(Inquiry& inquiry, std::vector<const LiveHandler*> holders) {
  auto* object = reinterpret_cast<GObject*>(holders.front()->instance);
  const guint references = std::atomic_ref{object->ref_count}.load();
  if (references != holders.size())
    std::erase_if(holders, std::not_fn(is_plain_unref));
  if (references != holders.size() || holders.empty())
    return;

  const LiveHandler& first = *holders.front();
  const Key<3> identity = key(first.stack, holders.back()->stack, first.callee);
  inquiry.raise(Cause::self_reference, identity, [&](Finding& finding) {
    std::vector<record::Event> sites;
    std::vector<record::Code> unproven;
    for (const LiveHandler* holder : holders) {
      if (std::any_of(sites.begin(), sites.end(),
                      [&](const record::Event& site) { return site.stack == holder->stack; }))
        continue;
      sites.push_back(holder->event());
      if (!is_plain_unref(holder))
        unproven.push_back(inquiry.recorder().code(holder->self_release));
    }
    first.describe(inquiry.recorder(), finding);
    finding.amount = holders.size();
    finding.events = inquiry.ledger().add_list(sites);
    finding.unproven_releases = inquiry.ledger().add_list(unproven);
  });
}

}  // namespace

void check_growth(Inquiry& inquiry, const LiveHandler& handler) {
  Pile& pile = handler.pile->second;
  if (pile.handlers < kPileLimit)
    return;
  if (pile.finding == nullptr) {
    const Key<3> identity = key(handler.stack, handler.signal_id, handler.callee);
    pile.finding = &inquiry.raise(Cause::handler_growth, identity, [&](Finding& finding) {
      handler.describe(inquiry.recorder(), finding);
      finding.amount = pile.handlers;
      finding.events = inquiry.events({handler.event()});
    });
  }
  pile.finding->amount = std::max<std::uint64_t>(pile.finding->amount, pile.handlers);
}

void check_data(Inquiry& inquiry, const LiveHandler& handler) {
  const Data* data = handler.data;
  if (data == nullptr || !data->is_dead)
    return;
  const Key<3> identity = key(handler.stack, data->death, handler.callee);
  inquiry.raise(Cause::dead_user_data, identity, [&](Finding& finding) {
    handler.describe(inquiry.recorder(), finding);
    finding.other_instance = word(data->address);
    finding.other_type = inquiry.recorder().text(g_type_name(data->type));
    finding.events = inquiry.events({handler.event(),
                                     {Role::object_died, data->death, {}},
                                     {Role::emitted, inquiry.here(), {}}});
  });
}

void check_overlap(Inquiry& inquiry, const LiveHandler& handler, pid_t running_on) {
  if (handler.is_released)
    return;
  Recorder& recorder = inquiry.recorder();
  const auto here = inquiry.here();
  const Key<3> identity = key(handler.stack, here, handler.callee);
  inquiry.raise(Cause::disconnect_while_running, identity, [&](Finding& finding) {
    handler.describe(recorder, finding);
    finding.events = inquiry.events({{Role::running, {}, recorder.thread(running_on)},
                                     {Role::disconnected, here, recorder.thread(gettid())},
                                     handler.event()});
  });
}

void explain_id(Inquiry& inquiry, const HandlerBook& book, GTypeInstance* instance, gulong id,
                IdUse use) {
  std::vector<record::Event> events{{role_of(use), inquiry.here(), {}}};
  Cause cause = id > book.newest_id() ? Cause::id_never_issued : Cause::id_forgotten;
  const Connection* owner = book.find(id);
  if (owner != nullptr) {
    // On its own instance, it is a handler that a sweep or another thread is removing right now.
    cause = owner->instance != instance ? Cause::id_of_other_instance : Cause::id_disconnected;
  } else if (const RemovedHandler* removed = book.find_removed(id)) {
    owner = removed;
    cause = cause_of(removed->why);
    events.push_back({Role::removed, removed->removal, {}});
  }
  if (owner != nullptr)
    events.push_back(owner->event());

  const Key<3> identity =
      key(events.front().stack, events[events.size() / 2].stack, events.back().stack);
  inquiry.raise(cause, identity, [&](Finding& finding) {
    const GType type = G_TYPE_FROM_INSTANCE(instance);
    const Connection unknown{id, instance, type, 0, 0, {}, {}};
    (owner != nullptr ? *owner : unknown).describe(inquiry.recorder(), finding);
    finding.other_instance = word(instance);
    finding.other_type = inquiry.recorder().text(g_type_name(type));
    finding.events = inquiry.ledger().add_list(events);
  });
}

void check_self_references(Inquiry& inquiry, const HandlerBook& book, gulong inherited_id) {
  std::map<gulong, const LiveHandler*> by_id;
  for (const auto& [id, handler] : book.live()) {
    if (handler.self_release != 0)
      by_id.emplace(id, &handler);
  }
  std::map<GTypeInstance*, std::vector<const LiveHandler*>> by_instance;
  Table<1, bool> seen_closures;  // One closure holds one reference, however often it is connected.
  for (const auto& [id, handler] : by_id) {
    if (handler->closure == nullptr || seen_closures.emplace(key(handler->closure), true).second)
      by_instance[handler->instance].push_back(handler);
  }
  for (auto& [instance, holders] : by_instance) {
    if (holders.back()->id > inherited_id)
      check_self_reference(inquiry, std::move(holders));
  }
}

}  // namespace gsig::observe
