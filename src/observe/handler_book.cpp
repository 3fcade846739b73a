#include "observe/handler_book.hpp"

#include <algorithm>

#include "host/finalizers.hpp"

namespace gsig::observe {
namespace {

constexpr std::size_t kRemovalsKept = 8192;

void note_release(LiveHandler& live, GClosureNotify notify, gpointer data) {
  live.is_released = true;
  if (data == live.instance && G_IS_OBJECT(live.instance))
    live.self_release = word(notify);
}

void note_releases(LiveHandler& live, const HandlerDescription& handler) {
  if (handler.origin == HandlerOrigin::object) {
    live.is_released = true;  // The object is referenced during each call.
  } else if (handler.destroy != nullptr) {
    note_release(live, handler.destroy, handler.data);
  } else if (handler.closure != nullptr) {
    live.closure = handler.closure;
    live.is_released = Target::of(handler).is_marshaller || handler.closure->n_guards != 0;
    for (const GClosureNotifyData& notifier : host::finalize_notifiers(*handler.closure)) {
      note_release(live, notifier.notify, notifier.data);
    }
  }
}

}  // namespace

LiveHandler* HandlerBook::add(const HandlerDescription& handler, const Connection& connection,
                              std::uintptr_t identity) {
  newest_id_ = std::max(newest_id_, handler.id);
  if (std::erase(removed_early_, handler.id) != 0)
    return nullptr;

  LiveHandler& live = live_.emplace(handler.id, LiveHandler{connection}).first->second;
  note_releases(live, handler);
  const Target target = Target::of(handler);
  const bool is_c = !target.is_marshaller;
  if (is_c && handler.data != nullptr && handler.origin != HandlerOrigin::object) {
    live.data = intern(living_data_, handler.data, [&] { return new Data; });
    live.data->address = handler.data;
    ++live.data->handlers;
  }
  const Key<5> sameness = key(handler.instance, handler.signal_id, handler.detail,
                              is_c ? target.code : identity, is_c ? handler.data : nullptr);
  live.pile = &*piles_.try_emplace(sameness).first;
  ++live.pile->second.handlers;
  return &live;
}

void HandlerBook::remove(gulong id, Removal why, record::Ref<record::Stack> where) {
  const auto found = live_.find(id);
  if (found == live_.end()) {
    removed_early_.push_back(id);
    return;
  }
  const LiveHandler& live = found->second;
  remember({live, why, where});
  if (live.data != nullptr)
    release(*live.data);
  if (--live.pile->second.handlers == 0)
    piles_.erase(Key<5>{live.pile->first});
  live_.erase(found);
}

void HandlerBook::remember(const RemovedHandler& handler) {
  recently_removed_.push_back(handler);
  if (recently_removed_.size() > kRemovalsKept) {
    const RemovedHandler& oldest = recently_removed_.front();
    last_removed_[key(oldest.stack, oldest.why)] = oldest;
    recently_removed_.pop_front();
  }
}

void HandlerBook::release(Data& data) {
  if (--data.handlers != 0)
    return;
  if (data.is_dead)
    --dead_data_;
  else
    living_data_.erase(data.address);
  delete &data;
}

const LiveHandler* HandlerBook::find(gulong id) const {
  const auto found = live_.find(id);
  return found != live_.end() ? &found->second : nullptr;
}

LiveHandler* HandlerBook::find(gulong id) {
  const auto found = live_.find(id);
  return found != live_.end() ? &found->second : nullptr;
}

const RemovedHandler* HandlerBook::find_removed(gulong id) const {
  for (auto handler = recently_removed_.rbegin(); handler != recently_removed_.rend(); ++handler) {
    if (handler->id == id)
      return &*handler;
  }
  for (const auto& [place, handler] : last_removed_) {
    if (handler.id == id)
      return &handler;
  }
  return nullptr;
}

Data* HandlerBook::find_data(gpointer address) {
  const auto found = living_data_.find(address);
  return found != living_data_.end() ? found->second : nullptr;
}

void HandlerBook::bury(Data& data) {
  data.is_dead = true;
  ++dead_data_;
  living_data_.erase(data.address);
}

}  // namespace gsig::observe
