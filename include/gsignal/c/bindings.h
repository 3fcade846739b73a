/* What language bindings call in the place of the functions that return a GArray of structures,
 * which they cannot all read. A C program has no use for these.
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */
#include <gsignal/gsignal.h>

#ifndef GSIGNAL_C_BINDINGS_H
#define GSIGNAL_C_BINDINGS_H

G_BEGIN_DECLS

#define GSIGNAL_TYPE_HANDLER_INFO (gsignal_handler_info_get_type())
GSIGNAL_API GType gsignal_handler_info_get_type(void);

/**
 * gsignal_list_handlers_boxed: (rename-to gsignal_list_handlers)
 * @instance: (type GObject.Object): the instance whose handlers to list
 * @error: return location for a #GsignalError
 *
 * Lists the connected handlers by signal id and, within a signal, in the order in which they run.
 * When passing through, it fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: (transfer full) (element-type GsignalHandlerInfo): the handlers
 */
GSIGNAL_API GList* gsignal_list_handlers_boxed(gpointer instance, GError** error);

/**
 * gsignal_mark_list_handlers_boxed: (rename-to gsignal_mark_list_handlers)
 * @mark: a mark
 * @error: return location for a #GsignalError
 *
 * Lists the handlers that were connected since the mark and still are, oldest first. When passing
 * through, it fails with %GSIGNAL_ERROR_NOT_ATTACHED.
 *
 * Returns: (transfer full) (element-type GsignalHandlerInfo): the handlers
 */
GSIGNAL_API GList* gsignal_mark_list_handlers_boxed(const GsignalMark* mark, GError** error);

G_END_DECLS

#endif /* GSIGNAL_C_BINDINGS_H */
