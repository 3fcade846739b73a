// Carries emissions to handlers in a GMainContext. It uses only GLib's public API.
//
// Invariants:
//  - A context has one mailbox, so the calls of all its recipients start in the order of posting.
//  - One lock guards every mailbox and recipient. No user code runs under it.
//  - A call is listed as running before it asks whether its handler is still connected. So whoever
//    disconnects and then waits either finds it in the list or has made it give up.
#pragma once

#include <glib-object.h>

#include <span>

namespace gsig::mailbox {

struct Recipient;

enum class Keep { all, latest };

// Takes over `handler`, a closure that post() has called, and releases it after close().
[[nodiscard]] Recipient* open(GMainContext* context, GClosure* handler, Keep keep);

// Queues a call, which is dropped if by then the instance has no handler `id`.
void post(Recipient& recipient, gulong id, std::span<const GValue> values,
          const GSignalInvocationHint& hint, GClosureMarshal marshal);

// Drops the pending calls. No post() may be in progress or follow.
void close(Recipient* recipient);

// Whether another thread is delivering a call to the handler.
[[nodiscard]] bool is_delivering(gpointer instance, gulong id);

// Waits until that is false, and says whether it came before `deadline`.
[[nodiscard]] bool wait_for_delivery(gpointer instance, gulong id, gint64 deadline);

}  // namespace gsig::mailbox
