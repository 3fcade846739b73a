/* What libgsignal adds to GObject's signal API.
 *
 * A program needs this header only for the additions: its g_signal_*() calls reach libgsignal
 * through <glib-object.h> as they are. Every function here may be called from any thread.
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */
#ifndef GSIGNAL_GSIGNAL_H
#define GSIGNAL_GSIGNAL_H

#include <glib-object.h>

G_BEGIN_DECLS

#define GSIGNAL_API __attribute__((visibility("default")))

#define GSIGNAL_MAJOR_VERSION 0
#define GSIGNAL_MINOR_VERSION 1
#define GSIGNAL_MICRO_VERSION 0

/**
 * GSIGNAL_CHECK_VERSION:
 * @major: the major version to check for
 * @minor: the minor version to check for
 * @micro: the micro version to check for
 *
 * Whether these headers are of the given version or a later one. Usable in `#if`.
 */
#define GSIGNAL_CHECK_VERSION(major, minor, micro)                          \
  (GSIGNAL_MAJOR_VERSION > (major) ||                                       \
   (GSIGNAL_MAJOR_VERSION == (major) && GSIGNAL_MINOR_VERSION > (minor)) || \
   (GSIGNAL_MAJOR_VERSION == (major) && GSIGNAL_MINOR_VERSION == (minor) && \
    GSIGNAL_MICRO_VERSION >= (micro)))

/**
 * gsignal_get_version:
 *
 * Returns: (transfer none): the version of the library in use, such as "0.1.0"
 *
 * Since: 0.1
 */
GSIGNAL_API const gchar* gsignal_get_version(void);

/**
 * gsignal_check_version:
 * @major: the major version to check for
 * @minor: the minor version to check for
 * @micro: the micro version to check for
 *
 * Returns: whether the library in use is of the given version or a later one
 *
 * Since: 0.1
 */
GSIGNAL_API gboolean gsignal_check_version(guint major, guint minor, guint micro);

/**
 * gsignal_is_attached:
 *
 * Tells whose signal engine runs. The answer never changes during the life of a process.
 *
 * Returns: %TRUE for libgsignal's, %FALSE if every call is passed through to GLib's
 *
 * Since: 0.1
 */
GSIGNAL_API gboolean gsignal_is_attached(void);

/**
 * GSIGNAL_ERROR:
 *
 * The domain of #GsignalError. When the caller passes no #GError, each of these errors but a
 * timeout is logged as a critical, so that none goes unnoticed.
 */
#define GSIGNAL_ERROR (gsignal_error_quark())
GSIGNAL_API GQuark gsignal_error_quark(void);

/**
 * GsignalError:
 * @GSIGNAL_ERROR_NOT_ATTACHED: the function needs the engine, and the library is passing through
 * @GSIGNAL_ERROR_NO_HANDLER: the instance has no such handler, connected or running elsewhere
 * @GSIGNAL_ERROR_TIMED_OUT: another thread is still inside the handler
 * @GSIGNAL_ERROR_NO_SIGNAL: the instance has no such signal
 * @GSIGNAL_ERROR_HANDLERS_LEFT: handlers were connected since a mark, and still are
 * @GSIGNAL_ERROR_FINDINGS: `gsignal check` has made findings since a mark
 *
 * Since: 0.1
 */
typedef enum {
  GSIGNAL_ERROR_NOT_ATTACHED,
  GSIGNAL_ERROR_NO_HANDLER,
  GSIGNAL_ERROR_TIMED_OUT,
  GSIGNAL_ERROR_NO_SIGNAL,
  GSIGNAL_ERROR_HANDLERS_LEFT,
  GSIGNAL_ERROR_FINDINGS
} GsignalError;

/**
 * gsignal_handler_disconnect_and_wait:
 * @instance: (type GObject.Object): the instance that the handler is connected to
 * @handler_id: the handler to disconnect
 * @error: return location for a #GsignalError
 *
 * Disconnects a handler, then waits until no other thread is inside it. A call on the caller's own
 * thread is not waited for, so a handler may disconnect itself. Do not hold a lock that the
 * handler takes.
 *
 * When passing through, it disconnects but cannot wait: %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: %TRUE if no other thread is inside the handler and none will enter it
 *
 * Since: 0.1
 */
GSIGNAL_API gboolean gsignal_handler_disconnect_and_wait(gpointer instance, gulong handler_id,
                                                         GError** error);

/**
 * gsignal_handler_disconnect_and_wait_timeout:
 * @instance: (type GObject.Object): the instance that the handler is connected to
 * @handler_id: the handler to disconnect
 * @timeout_us: the longest wait, in microseconds; 0 does not wait
 * @error: return location for a #GsignalError
 *
 * Like gsignal_handler_disconnect_and_wait(), but gives up with %GSIGNAL_ERROR_TIMED_OUT. The
 * handler is disconnected all the same, and either function may be called again to go on waiting.
 *
 * Returns: %TRUE if no other thread is inside the handler and none will enter it
 *
 * Since: 0.1
 */
GSIGNAL_API gboolean gsignal_handler_disconnect_and_wait_timeout(gpointer instance,
                                                                 gulong handler_id,
                                                                 guint64 timeout_us,
                                                                 GError** error);

/**
 * GsignalQueueFlags:
 * @GSIGNAL_QUEUE_DEFAULT: every emission is delivered
 * @GSIGNAL_QUEUE_AFTER: as %G_CONNECT_AFTER
 * @GSIGNAL_QUEUE_SWAPPED: as %G_CONNECT_SWAPPED
 * @GSIGNAL_QUEUE_LATEST: an emission replaces the one that is still pending for this handler
 *
 * Since: 0.1
 */
typedef enum {
  GSIGNAL_QUEUE_DEFAULT = 0,
  GSIGNAL_QUEUE_AFTER = 1 << 0,
  GSIGNAL_QUEUE_SWAPPED = 1 << 1,
  GSIGNAL_QUEUE_LATEST = 1 << 8
} GsignalQueueFlags;

/**
 * gsignal_connect_queued: (skip)
 * @instance: (type GObject.Object): the instance to connect to
 * @detailed_signal: a string of the form "signal-name::detail"
 * @c_handler: (scope notified) (closure data) (destroy destroy_data): the callback
 * @data: data to pass to @c_handler
 * @destroy_data: (nullable): releases @data, once the handler is disconnected and not running
 * @context: (nullable): where @c_handler runs; %NULL for the global default context
 * @flags: how to connect
 *
 * Connects a handler that runs later, in @context, whichever thread emits. The calls of all queued
 * handlers of one context start in emission order. A pending call holds a reference to the
 * instance and a g_value_copy() of each argument.
 *
 * Disconnecting drops the pending calls: none starts after a disconnect made in @context.
 * Disconnect by id or by data, since g_signal_handlers_disconnect_by_func() does not find a queued
 * handler.
 *
 * A signal that returns a value is refused with a critical. This works when passing through, too.
 *
 * Returns: the handler id, or 0 on failure, in which case @destroy_data is not called
 *
 * Since: 0.1
 */
GSIGNAL_API gulong gsignal_connect_queued(gpointer instance, const gchar* detailed_signal,
                                          GCallback c_handler, gpointer data,
                                          GClosureNotify destroy_data, GMainContext* context,
                                          GsignalQueueFlags flags);

/**
 * GsignalHandlerInfo:
 * @id: the handler id
 * @signal_id: the signal
 * @detail: the detail, or 0
 * @callback: (nullable): the C function; %NULL for a closure with a marshaller of its own
 * @data: the handler's data
 * @block_count: how many times the handler is blocked
 * @order: its turn among the instance's handlers of this signal, from 0
 * @flags: %G_CONNECT_AFTER and %G_CONNECT_SWAPPED
 * @instance: the address of the instance
 * @instance_type: its type
 *
 * A copy of what is known about one handler. It holds no reference.
 *
 * Since: 0.1
 */
typedef struct {
  gulong id;
  guint signal_id;
  GQuark detail;
  GCallback callback;
  gpointer data;
  guint block_count;
  guint order;
  GConnectFlags flags;
  gpointer instance;
  GType instance_type;
} GsignalHandlerInfo;

/**
 * gsignal_list_handlers: (skip)
 * @instance: (type GObject.Object): the instance whose handlers to list
 * @error: return location for a #GsignalError
 *
 * Lists the connected handlers by signal id and, within a signal, in the order in which they run.
 *
 * When passing through, it fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: (transfer full) (element-type GsignalHandlerInfo): an array, which is empty if there
 *   are no handlers, or %NULL on error. Free it with g_array_unref().
 *
 * Since: 0.1
 */
GSIGNAL_API GArray* gsignal_list_handlers(gpointer instance,
                                          GError** error) G_GNUC_WARN_UNUSED_RESULT;

/**
 * gsignal_disconnect_everywhere_by_data: (skip)
 * @data: (not nullable): the data of the handlers to disconnect
 * @error: return location for a #GsignalError
 *
 * Disconnects every handler, on any instance, whose data is @data. It visits every instance that
 * has handlers, and does not wait for calls that are running on other threads.
 *
 * When passing through, it disconnects nothing and fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: the number of handlers disconnected, or -1 on error
 *
 * Since: 0.1
 */
GSIGNAL_API gssize gsignal_disconnect_everywhere_by_data(gconstpointer data, GError** error);

G_END_DECLS

#include <gsignal/c/mark.h>
#include <gsignal/c/spy.h>

#include <gsignal/c/bindings.h>

#endif /* GSIGNAL_GSIGNAL_H */
