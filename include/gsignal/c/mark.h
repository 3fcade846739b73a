/* A mark is a moment, such as a test's start, from which to count handlers and findings.
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */
#include <gsignal/gsignal.h>

#ifndef GSIGNAL_C_MARK_H
#define GSIGNAL_C_MARK_H

G_BEGIN_DECLS

/**
 * GsignalMark:
 *
 * A moment in the life of the process. It never changes, and costs nothing while it is held.
 */
typedef struct _GsignalMark GsignalMark;

#define GSIGNAL_TYPE_MARK (gsignal_mark_get_type())
GSIGNAL_API GType gsignal_mark_get_type(void);

/**
 * gsignal_mark_new:
 *
 * Returns: (transfer full): a mark of this moment
 */
GSIGNAL_API GsignalMark* gsignal_mark_new(void) G_GNUC_WARN_UNUSED_RESULT;

/**
 * gsignal_mark_copy:
 * @mark: a mark
 *
 * Returns: (transfer full): a mark of the same moment
 */
GSIGNAL_API GsignalMark* gsignal_mark_copy(const GsignalMark* mark) G_GNUC_WARN_UNUSED_RESULT;

/**
 * gsignal_mark_free: (skip)
 * @mark: (transfer full): a mark
 */
GSIGNAL_API void gsignal_mark_free(GsignalMark* mark);

/**
 * gsignal_mark_list_handlers: (skip)
 * @mark: a mark
 * @error: return location for a #GsignalError
 *
 * Lists the handlers, on any instance, that any thread has connected since the mark and that are
 * still connected, oldest first. Those of spies are left out.
 *
 * When passing through, it fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: (transfer full) (element-type GsignalHandlerInfo): an array, which is empty if there
 *   are no such handlers, or %NULL on error. Free it with g_array_unref().
 */
GSIGNAL_API GArray* gsignal_mark_list_handlers(const GsignalMark* mark,
                                               GError** error) G_GNUC_WARN_UNUSED_RESULT;

/**
 * gsignal_mark_check_handlers:
 * @mark: a mark
 * @error: return location for a #GsignalError
 *
 * Fails with %GSIGNAL_ERROR_HANDLERS_LEFT if gsignal_mark_list_handlers() would list any. The
 * message names their types, signals and callbacks, and under `gsignal check` their connect sites.
 *
 * When passing through, it fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: %TRUE if no handler is left
 */
GSIGNAL_API gboolean gsignal_mark_check_handlers(const GsignalMark* mark, GError** error);

/**
 * gsignal_mark_check_findings:
 * @mark: a mark
 * @error: return location for a #GsignalError
 *
 * Fails with %GSIGNAL_ERROR_FINDINGS if `gsignal check` has made a finding in this process since
 * the mark, or met an earlier one again. The message holds the reports. Only those count that
 * would fail `--error-exitcode`. It waits until the command has judged them.
 *
 * Without `gsignal check`, and so when passing through, there are no findings.
 *
 * Returns: %TRUE if there are none
 */
GSIGNAL_API gboolean gsignal_mark_check_findings(const GsignalMark* mark, GError** error);

/**
 * gsignal_is_observed:
 *
 * Lets a test suite insist that it runs under the `gsignal` command, without which
 * gsignal_mark_check_findings() cannot fail.
 *
 * Returns: %TRUE under `gsignal check` or another command that observes the engine; %FALSE
 *   otherwise, and when passing through
 */
GSIGNAL_API gboolean gsignal_is_observed(void);

/**
 * gsignal_test_add_func: (skip)
 * @testpath: the test's path, as for g_test_add_func()
 * @test_func: the test
 *
 * Like g_test_add_func(), but a finding that is made while the test runs fails it.
 */
GSIGNAL_API void gsignal_test_add_func(const gchar* testpath, GTestFunc test_func);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GsignalMark, gsignal_mark_free)

#ifndef __GI_SCANNER__

#define GSIGNAL_PRIVATE_ASSERT(check, mark)                                        \
  G_STMT_START {                                                                   \
    GError* gsignal_failure = NULL;                                                \
    if (!check((mark), &gsignal_failure))                                          \
      g_assertion_message(G_LOG_DOMAIN, __FILE__, __LINE__, G_STRFUNC,             \
                          gsignal_failure ? gsignal_failure->message : "no mark"); \
    g_clear_error(&gsignal_failure);                                               \
  }                                                                                \
  G_STMT_END

/* Fails as g_assert_true() does, with the message of gsignal_mark_check_handlers(). */
#define gsignal_assert_no_handlers_since(mark) \
  GSIGNAL_PRIVATE_ASSERT(gsignal_mark_check_handlers, mark)

/* Fails as g_assert_true() does, with the message of gsignal_mark_check_findings(). */
#define gsignal_assert_no_findings_since(mark) \
  GSIGNAL_PRIVATE_ASSERT(gsignal_mark_check_findings, mark)

#endif /* __GI_SCANNER__ */

G_END_DECLS

#endif /* GSIGNAL_C_MARK_H */
