#include "handlers/handler.hpp"

#include "base/lock_holder.hpp"
#include "handlers/observer.hpp"
#include "marshal/closures.hpp"

namespace gsig {

HandlerDescription Handler::describe(GTypeInstance* instance) const {
  HandlerDescription description{
      .instance = instance,
      .id = static_cast<gulong>(id),
      .signal_id = traits.signal_id(),
      .detail = traits.detail(),
      .callback = current_callback(),
      .data = current_data(),
      .blocks = static_cast<guint>(blocks),
      .after = traits.is_after(),
      .swapped = traits.is_swapped(),
  };
  switch (form()) {
    case Form::function:
      description.destroy = destroy;
      break;
    case Form::wrapped:
      description.destroy = host::first_finalize_notifier(closure);
      break;
    case Form::object:
      description.origin = HandlerOrigin::object;
      break;
    case Form::closure:
      description.origin = HandlerOrigin::closure;
      description.closure = program_closure();
      description.swapped = host::bits_of(program_closure()).swap_data != 0;
      break;
  }
  return description;
}

GClosure* Handler::private_closure(const Signal& signal) {
  if (GClosure* existing = current_closure())
    return existing;
  const auto make = traits.is_swapped() ? g_cclosure_new_swap : g_cclosure_new;
  GClosure* made = make(callback, data, form() == Form::function ? destroy : nullptr);
  offer_marshallers(made, signal.plan.marshaller, signal.va_marshaller_for(id));
  adopt_private_closure(made);
  // An emission has not announced a change, and this is the one that it makes to a handler.
  LockHolder::current().begin_change();
  if (form() == Form::object)
    return watch->closure = made;
  traits.set_form(Form::wrapped);
  return closure = made;
}

void Handler::release() const {
  if (observer == nullptr) [[likely]]
    return release_unobserved();
  const auto own_id = static_cast<gulong>(id);
  observer->release_began(own_id);
  release_unobserved();
  observer->release_ended(own_id);
}

void Handler::release_unobserved() const {
  if (form() == Form::wrapped)
    release_private_closure(closure);
  else if (form() != Form::function)
    release_watch(watch);
  else if (destroy != nullptr)
    notify_destroyed(destroy, callback, data, traits.is_swapped());
}

}  // namespace gsig
