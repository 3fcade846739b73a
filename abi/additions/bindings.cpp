// The additions as gobject-introspection needs them: boxed types, and lists of those.
#include <gsignal/gsignal.h>

namespace {

template <auto kCopy, auto kFree>
GType boxed_type(const char* name) {
  static GType type = 0;
  if (g_once_init_enter(&type))
    g_once_init_leave(&type,
                      g_boxed_type_register_static(name, reinterpret_cast<GBoxedCopyFunc>(kCopy),
                                                   reinterpret_cast<GBoxedFreeFunc>(kFree)));
  return type;
}

gpointer copy_info(const GsignalHandlerInfo* info) { return g_memdup2(info, sizeof *info); }

GList* take_as_list(GArray* handlers) {
  if (handlers == nullptr)
    return nullptr;
  GList* list = nullptr;
  for (guint i = handlers->len; i > 0; --i)
    list = g_list_prepend(list, copy_info(&g_array_index(handlers, GsignalHandlerInfo, i - 1)));
  g_array_unref(handlers);
  return list;
}

}  // namespace

GType gsignal_handler_info_get_type() {
  return boxed_type<copy_info, g_free>("GsignalHandlerInfo");
}

GType gsignal_mark_get_type() {
  return boxed_type<gsignal_mark_copy, gsignal_mark_free>("GsignalMark");
}

GType gsignal_spy_get_type() {
  return boxed_type<gsignal_spy_ref, gsignal_spy_unref>("GsignalSpy");
}

GList* gsignal_list_handlers_boxed(gpointer instance, GError** error) {
  return take_as_list(gsignal_list_handlers(instance, error));
}

GList* gsignal_mark_list_handlers_boxed(const GsignalMark* mark, GError** error) {
  return take_as_list(gsignal_mark_list_handlers(mark, error));
}
