// Asking the registry about signals.
#include <algorithm>

#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"
#include "registry/names.hpp"
#include "registry/registry.hpp"

namespace gsig::facade {

gboolean g_signal_is_valid_name(const gchar* name) {
  GSIGNAL_REQUIRE(name != NULL, FALSE);
  return is_valid_name(name);
}

guint g_signal_lookup(const gchar* name, GType itype) {
  GSIGNAL_REQUIRE(name != NULL, 0);
  GSIGNAL_REQUIRE(G_TYPE_IS_INSTANTIATABLE (itype) || G_TYPE_IS_INTERFACE (itype), 0);
  if (const Signal* signal = find_signal(name, itype))
    return signal->id;
  if (!is_valid_name(name))
    GSIGNAL_MISUSE("unable to look up invalid signal name \"%s\" on type '%s'", name,
                   g_type_name(itype));
  return 0;
}

gboolean g_signal_parse_name(const gchar* detailed_signal, GType itype, guint* signal_id_p,
                             GQuark* detail_p, gboolean force_detail_quark) {
  GSIGNAL_REQUIRE(detailed_signal != NULL, FALSE);
  GSIGNAL_REQUIRE(G_TYPE_IS_INSTANTIATABLE (itype) || G_TYPE_IS_INTERFACE (itype), FALSE);
  const ParsedName parsed = parse_name(detailed_signal, itype, force_detail_quark != FALSE);
  if (parsed.signal == nullptr || !parsed.signal->accepts(parsed.detail))
    return FALSE;
  if (signal_id_p != nullptr)
    *signal_id_p = parsed.signal->id;
  if (detail_p != nullptr)
    *detail_p = parsed.detail;
  return TRUE;
}

const gchar* g_signal_name(guint signal_id) {
  const Signal* signal = find_signal(signal_id);
  return signal != nullptr ? signal->name : nullptr;
}

void g_signal_query(guint signal_id, GSignalQuery* query) {
  GSIGNAL_REQUIRE(query != NULL);
  const Signal* signal = find_signal(signal_id);
  if (signal == nullptr) {
    query->signal_id = 0;
    return;
  }
  *query = {
      .signal_id = signal->id,
      .signal_name = signal->name,
      .itype = signal->owner,
      .signal_flags = signal->flags,
      .return_type = signal->plan.result.type,
      .n_params = static_cast<guint>(signal->plan.parameters.size()),
      .param_types = signal->plan.declared_types,
  };
}

guint* g_signal_list_ids(GType itype, guint* n_ids) {
  GSIGNAL_REQUIRE(G_TYPE_IS_INSTANTIATABLE (itype) || G_TYPE_IS_INTERFACE (itype), nullptr);
  GSIGNAL_REQUIRE(n_ids != NULL, nullptr);
  const Vector<const Signal*> signals = signals_of(itype);
  auto* ids = allocate<guint>(signals.size());
  std::transform(signals.begin(), signals.end(), ids,
                 [](const Signal* signal) { return signal->id; });
  *n_ids = signals.size();
  return ids;
}

}  // namespace gsig::facade
