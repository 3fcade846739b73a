// The mark. Handler ids and the count of findings only grow, so it remembers one of each.
#include <gsignal/gsignal.h>

#include <algorithm>
#include <cstdint>

#include "abi/additions/errors.hpp"
#include "abi/additions/function_name.hpp"
#include "abi/additions/handler_info.hpp"
#include "abi/additions/recent_handlers.hpp"
#include "abi/additions/spy.hpp"
#include "abi/facade/require.hpp"
#include "abi/startup.hpp"
#include "base/memory.hpp"
#include "handlers/connect.hpp"
#include "handlers/observer.hpp"

struct _GsignalMark {
  gsig::HandlerId first_handler;
  std::uint64_t finding_count;
};

namespace gsig {
namespace {

Vector<RecentHandler> handlers_left(const GsignalMark& mark) {
  Vector<RecentHandler> left;
  for (const RecentHandler& recent : handlers_since(mark.first_handler))
    if (!is_spy_marshaller(recent.marshaller))
      left.push_back(recent);
  return left;
}

GsignalHandlerInfo info_of(const RecentHandler& recent) {
  return make_info(recent.handler, recent.instance_type, recent.order);
}

void append_callback(GString* text, const RecentHandler& recent) {
  const GCallback callback = info_of(recent).callback;
  g_autofree gchar* name =
      callback != nullptr ? function_name(callback) : module_name(G_CALLBACK(recent.marshaller));
  g_string_append_printf(text, " calls %s%s", callback != nullptr ? "" : "a closure of ", name);
}

void append_handler(GString* text, const RecentHandler& recent) {
  const HandlerDescription& handler = recent.handler;
  g_string_append_printf(text, "\n  %s::%s", g_type_name(recent.instance_type),
                         g_signal_name(handler.signal_id));
  if (handler.detail != 0)
    g_string_append_printf(text, "::%s", g_quark_to_string(handler.detail));
  append_callback(text, recent);
  g_string_append_printf(text, " (handler %lu of %p)", handler.id,
                         static_cast<void*>(handler.instance));
  g_autofree gchar* site = observer != nullptr ? observer->connect_site(handler.id) : nullptr;
  if (site != nullptr)
    g_string_append_printf(text, ", connected in %s", site);
}

gchar* describe_left(const Vector<RecentHandler>& left) {
  constexpr std::size_t kMostShown = 20;
  GString* text = g_string_new(nullptr);
  g_string_printf(text, "%zu %s still connected since the mark:", left.size(),
                  left.size() == 1 ? "handler is" : "handlers are");
  for (std::size_t i = 0; i < std::min(left.size(), kMostShown); ++i)
    append_handler(text, left[i]);
  if (left.size() > kMostShown)
    g_string_append_printf(text, "\n  and %zu more", left.size() - kMostShown);
  // A detail or a symbol may hold any bytes, and a GError's message is UTF-8.
  g_autofree gchar* bytes = g_string_free(text, FALSE);
  return g_utf8_make_valid(bytes, -1);
}

}  // namespace
}  // namespace gsig

GsignalMark* gsignal_mark_new() {
  // Attaching uses some ids and gives them back, so it has to be over.
  static_cast<void>(gsig::ensure_attached());
  return gsig::create<GsignalMark>(gsig::next_handler_id(),
                                   gsig::observer != nullptr ? gsig::observer->finding_count() : 0);
}

GsignalMark* gsignal_mark_copy(const GsignalMark* mark) {
  GSIGNAL_REQUIRE(mark != NULL, nullptr);
  return gsig::create<GsignalMark>(*mark);
}

void gsignal_mark_free(GsignalMark* mark) { gsig::destroy(mark); }

GArray* gsignal_mark_list_handlers(const GsignalMark* mark, GError** error) {
  GSIGNAL_REQUIRE(mark != NULL, nullptr);
  if (!gsig::require_engine(__func__, error))
    return nullptr;

  GArray* list = g_array_new(FALSE, FALSE, sizeof(GsignalHandlerInfo));
  for (const gsig::RecentHandler& recent : gsig::handlers_left(*mark)) {
    const GsignalHandlerInfo info = gsig::info_of(recent);
    g_array_append_val(list, info);
  }
  return list;
}

gboolean gsignal_mark_check_handlers(const GsignalMark* mark, GError** error) {
  GSIGNAL_REQUIRE(mark != NULL, FALSE);
  if (!gsig::require_engine(__func__, error))
    return FALSE;

  const auto left = gsig::handlers_left(*mark);
  if (left.empty())
    return TRUE;
  g_autofree gchar* message = gsig::describe_left(left);
  gsig::fail(__func__, error, GSIGNAL_ERROR_HANDLERS_LEFT, "%s", message);
  return FALSE;
}

gboolean gsignal_mark_check_findings(const GsignalMark* mark, GError** error) {
  using gsig::observer;
  GSIGNAL_REQUIRE(mark != NULL, FALSE);
  g_autofree gchar* reports =
      observer != nullptr ? observer->findings_since(mark->finding_count) : nullptr;
  if (reports == nullptr)
    return TRUE;
  gsig::fail(__func__, error, GSIGNAL_ERROR_FINDINGS,
             "'gsignal check' has made findings since the mark:\n%s", g_strchomp(reports));
  return FALSE;
}

gboolean gsignal_is_observed() { return gsig::ensure_attached() && gsig::observer != nullptr; }
