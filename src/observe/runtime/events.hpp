// Everything that a check or a collector may listen to. handlers/observer.hpp says when the
// engine's events come.
#pragma once

#include "observe/runtime/ending.hpp"
#include "observe/runtime/event.hpp"
#include "observe/state/live_handlers.hpp"
#include "observe/state/open_emissions.hpp"

namespace gsig::observe {

struct Events {
  // These come with the module's lock held.

  Event<const LiveHandler&> connected;
  Event<const LiveHandler&, IdUse> blocking_changed;
  // Only for a handler whose connect was told. The last is another thread that is inside it, or 0.
  Event<const LiveHandler&, Removal, pid_t> disconnected;
  // See state/twins.hpp. The connect of the first twin is told late, just before that of the
  // second.
  Event<const LiveHandler&> twin_connected;
  Event<const LiveHandler&> twin_disconnected;
  Event<GTypeInstance*, gulong, IdUse> unknown_handler_id;
  Event<GType, const char*> unknown_signal;
  Event<> forked;  // In the child, which has one thread.
  // Once: after the program's own exit handlers, or before GJS disconnects all of its handlers.
  Event<> exiting;
  Event<const Ending&> ending;  // In a copy of the process. A listener takes no lock.

  // These are frequent, and come without the lock. A listener takes it only when it has something
  // to record, so that threads do not wait for each other.

  Event<gconstpointer, const char*, const SignalGiven&> instance_given;
  Event<> thread_began;         // When a thread first needs its state.
  Event<GTypeInstance*> swept;  // A destroy notifier may have freed the instance.
  // One of these may follow the sweep of an object. The first is for one that has other references,
  // and so lives on. The second comes from the last unref, between dispose and finalize. It also
  // comes, too early, if the program itself sweeps an object that has one reference.
  Event<GObject*> disposed;
  Event<GObject*> finalizing;
  Event<const HandlerDescription&> connect_is_coming;  // For what `connected` may not do: dlsym().

  // A level that begins is the thread's innermost. One that ends has just left the stack.
  Event<Level&, const EmissionDescription&> emission_began;
  Event<Level&> emission_restarts;
  Event<EmissionToken> emission_stopped;
  Event<const Level&, const EmissionDescription&> emission_ended;  // Also after a refusal.
  Event<Level&> call_began;
  Event<const Level&> call_ended;
  OpenEmissions::Listeners coroutines;

  // Around each poll of the default main context's loop, while the thread is inside an emission.
  Event<> nested_wait_began;
  Event<> nested_wait_ended;
  // Before each such poll while the thread is inside none.
  Event<> outer_wait_began;
};

}  // namespace gsig::observe
