/* A spy records the emissions of one signal of one instance, for a test to look at.
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */
#include <gsignal/gsignal.h>

#ifndef GSIGNAL_C_SPY_H
#define GSIGNAL_C_SPY_H

G_BEGIN_DECLS

/**
 * GsignalSpy:
 *
 * Records a signal's emissions, on any thread, with a g_value_copy() of each argument. It does not
 * keep the instance alive, and keeps its record when the instance dies. It works when passing
 * through, too.
 */
typedef struct _GsignalSpy GsignalSpy;

#define GSIGNAL_TYPE_SPY (gsignal_spy_get_type())
GSIGNAL_API GType gsignal_spy_get_type(void);

/**
 * gsignal_spy_new:
 * @instance: (type GObject.Object): the instance to watch
 * @detailed_signal: a string of the form "signal-name::detail"
 * @error: return location for %GSIGNAL_ERROR_NO_SIGNAL
 *
 * Returns: (transfer full): a spy that is recording, or %NULL on error
 */
GSIGNAL_API GsignalSpy* gsignal_spy_new(gpointer instance, const gchar* detailed_signal,
                                        GError** error) G_GNUC_WARN_UNUSED_RESULT;

/**
 * gsignal_spy_ref: (skip)
 * @spy: a spy
 *
 * Returns: (transfer full): @spy
 */
GSIGNAL_API GsignalSpy* gsignal_spy_ref(GsignalSpy* spy);

/**
 * gsignal_spy_unref: (skip)
 * @spy: (transfer full): a spy
 *
 * Dropping the last reference stops the spy and releases the arguments that it holds.
 */
GSIGNAL_API void gsignal_spy_unref(GsignalSpy* spy);

/**
 * gsignal_spy_stop:
 * @spy: a spy
 *
 * Stops recording, for good. What has been recorded stays.
 */
GSIGNAL_API void gsignal_spy_stop(GsignalSpy* spy);

/**
 * gsignal_spy_clear:
 * @spy: a spy
 *
 * Forgets the emissions so far, and releases their arguments. The next one has the number 0.
 */
GSIGNAL_API void gsignal_spy_clear(GsignalSpy* spy);

/**
 * gsignal_spy_get_count:
 * @spy: a spy
 *
 * Returns: the number of emissions recorded
 */
GSIGNAL_API guint gsignal_spy_get_count(GsignalSpy* spy);

/**
 * gsignal_spy_get_arguments:
 * @spy: a spy
 * @emission: which emission, from 0
 * @n_arguments: (out) (optional): the number of arguments
 *
 * Returns: (transfer none) (array length=n_arguments): the arguments, without the instance. They
 *   last until the spy is cleared or freed.
 */
GSIGNAL_API const GValue* gsignal_spy_get_arguments(GsignalSpy* spy, guint emission,
                                                    guint* n_arguments);

/**
 * gsignal_spy_get_argument:
 * @spy: a spy
 * @emission: which emission, from 0
 * @index: which argument, from 0; the instance does not count
 *
 * Returns: (transfer none): the argument. It lasts until the spy is cleared or freed.
 */
GSIGNAL_API const GValue* gsignal_spy_get_argument(GsignalSpy* spy, guint emission, guint index);

/**
 * gsignal_spy_get_detail:
 * @spy: a spy
 * @emission: which emission, from 0
 *
 * Returns: (transfer none) (nullable): the emission's detail, if it had one
 */
GSIGNAL_API const gchar* gsignal_spy_get_detail(GsignalSpy* spy, guint emission);

/**
 * gsignal_spy_wait:
 * @spy: a spy
 * @count: how many emissions to wait for, including those already recorded
 * @timeout_us: the longest wait, in microseconds; 0 dispatches once what is ready
 * @context: (nullable): the context to run; %NULL for the global default context
 *
 * Runs @context until the spy has recorded @count emissions. While another thread owns @context,
 * it only waits. It gives up at once when the spy stops or the instance is disposed of.
 *
 * Returns: whether @count emissions have been recorded
 */
GSIGNAL_API gboolean gsignal_spy_wait(GsignalSpy* spy, guint count, guint64 timeout_us,
                                      GMainContext* context);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GsignalSpy, gsignal_spy_unref)

G_END_DECLS

#endif /* GSIGNAL_C_SPY_H */
