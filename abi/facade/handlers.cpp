// Blocking, disconnecting and finding handlers.
#include "abi/facade/checks.hpp"
#include "abi/facade/facade.hpp"
#include "abi/facade/require.hpp"
#include "handlers/matching.hpp"
#include "handlers/store.hpp"
#include "registry/registry.hpp"

namespace gsig::facade {
namespace {

[[gnu::cold]] void report(IdOutcome outcome, Instance instance, gulong id, IdUse use) {
  if (observer != nullptr &&
      (outcome == IdOutcome::no_such_handler || outcome == IdOutcome::not_blocked))
    observer->unknown_handler_id(instance.get(), id, use);
  if (outcome == IdOutcome::no_such_handler) {
    GSIGNAL_MISUSE("instance '%p' has no handler with id '%lu'", instance.get(), id);
  } else if (outcome == IdOutcome::not_blocked) {
    GSIGNAL_MISUSE("handler '%lu' of instance '%p' is not blocked", id, instance.get());
  } else {
    GSIGNAL_LOG(G_LOG_LEVEL_ERROR,
                "handler block_count overflow, please report occurrence circumstances to "
                "https://gitlab.gnome.org/GNOME/glib/issues/new");
  }
}

[[gnu::cold]] void report_zero_id(Instance instance, IdUse use, const char* function) {
  if (observer != nullptr)
    observer->unknown_handler_id(instance.get(), 0, use);
  precondition_failed(function, "handler_id > 0");
}

IdOutcome apply(IdUse use, Instance instance, HandlerId id) {
  if (use == IdUse::disconnect)
    return disconnect(instance, id);
  const IdOutcome outcome = use == IdUse::block ? block(instance, id) : unblock(instance, id);
  if (observer != nullptr && outcome == IdOutcome::done) [[unlikely]]
    observer->blocking_changed(id, use);
  return outcome;
}

// In these three, `function` is the caller's name.
[[gnu::always_inline]] inline void apply_to_id(IdUse use, gpointer instance, gulong id,
                                               const char* function = __builtin_FUNCTION()) {
  const std::optional<Instance> checked = require_instance(instance, {.handler_id = id}, function);
  if (!checked)
    return;
  if (id == 0)
    return report_zero_id(*checked, use, function);
  if (const IdOutcome outcome = apply(use, *checked, id); outcome != IdOutcome::done)
    report(outcome, *checked, id, use);
}

bool require_mask(guint mask, const char* function = __builtin_FUNCTION()) {
  if ((mask & ~G_SIGNAL_MATCH_MASK) == 0) [[likely]]
    return true;
  precondition_failed(function, host::facts.quirks.prints_mask_with_cast
                                    ? "(mask & (unsigned) ~G_SIGNAL_MATCH_MASK) == 0"
                                    : "(mask & ~G_SIGNAL_MATCH_MASK) == 0");
  return false;
}

[[gnu::noinline]] guint change_blocks_of_matches(IdUse use, Instance instance,
                                                 const Criteria& criteria) {
  SearchOrder found = all_matches(instance, criteria);
  const std::span<const SearchOrder::Entry> matches = found.sorted();
  for (auto match = matches.rbegin(); match != matches.rend(); ++match) {
    const IdOutcome outcome = apply(use, instance, match->id);
    if (outcome != IdOutcome::done && outcome != IdOutcome::no_such_handler)
      report(outcome, instance, match->id, use);
  }
  return matches.size();
}

[[gnu::always_inline]] inline guint apply_to_matches(IdUse use, gpointer instance,
                                                     const Criteria& criteria,
                                                     const char* function = __builtin_FUNCTION()) {
  const std::optional<Instance> checked = require_instance(instance, {}, function);
  const guint narrow_enough = G_SIGNAL_MATCH_CLOSURE | G_SIGNAL_MATCH_FUNC | G_SIGNAL_MATCH_DATA |
                              (host::facts.quirks.matches_by_id_alone ? G_SIGNAL_MATCH_ID : 0);
  if (!checked || !require_mask(criteria.mask, function) || (criteria.mask & narrow_enough) == 0)
    return 0;
  if (use == IdUse::disconnect)
    return disconnect_matches(*checked, criteria);
  return change_blocks_of_matches(use, *checked, criteria);
}

}  // namespace

void g_signal_handler_block(gpointer instance, gulong handler_id) {
  apply_to_id(IdUse::block, instance, handler_id);
}

void g_signal_handler_unblock(gpointer instance, gulong handler_id) {
  apply_to_id(IdUse::unblock, instance, handler_id);
}

void g_signal_handler_disconnect(gpointer instance, gulong handler_id) {
  apply_to_id(IdUse::disconnect, instance, handler_id);
}

void g_clear_signal_handler(gulong* handler_id_ptr, gpointer instance) {
  GSIGNAL_REQUIRE(handler_id_ptr != NULL);
  if (*handler_id_ptr != 0)
    g_signal_handler_disconnect(instance, std::exchange(*handler_id_ptr, 0));
}

gboolean g_signal_handler_is_connected(gpointer instance, gulong handler_id) {
  const std::optional<Instance> checked = require_instance(instance, {.handler_id = handler_id});
  return checked && is_connected(*checked, handler_id);
}

gulong g_signal_handler_find(gpointer instance, GSignalMatchType mask, guint signal_id,
                             GQuark detail, GClosure* closure, gpointer func, gpointer data) {
  const std::optional<Instance> checked = require_instance(instance);
  if (!checked || !require_mask(mask) || mask == 0)
    return 0;
  return first_match(*checked, {mask, signal_id, detail, closure, func, data});
}

guint g_signal_handlers_block_matched(gpointer instance, GSignalMatchType mask, guint signal_id,
                                      GQuark detail, GClosure* closure, gpointer func,
                                      gpointer data) {
  return apply_to_matches(IdUse::block, instance, {mask, signal_id, detail, closure, func, data});
}

guint g_signal_handlers_unblock_matched(gpointer instance, GSignalMatchType mask, guint signal_id,
                                        GQuark detail, GClosure* closure, gpointer func,
                                        gpointer data) {
  return apply_to_matches(IdUse::unblock, instance, {mask, signal_id, detail, closure, func, data});
}

guint g_signal_handlers_disconnect_matched(gpointer instance, GSignalMatchType mask,
                                           guint signal_id, GQuark detail, GClosure* closure,
                                           gpointer func, gpointer data) {
  return apply_to_matches(IdUse::disconnect, instance,
                          {mask, signal_id, detail, closure, func, data});
}

void g_signal_handlers_destroy(gpointer instance) {
  const std::optional<Instance> checked = require_instance(instance);
  if (!checked)
    return;
  if (checked->has_had_handlers())
    sweep(*checked);
  if (observer != nullptr) [[unlikely]]
    observer->swept(checked->get(), __builtin_return_address(0));
}

gboolean g_signal_has_handler_pending(gpointer instance, guint signal_id, GQuark detail,
                                      gboolean may_be_blocked) {
  const std::optional<Instance> checked = require_instance(instance, {.id = signal_id});
  if (!checked)
    return FALSE;
  GSIGNAL_REQUIRE(signal_id > 0, FALSE);
  const Resolution* resolution = resolve(signal_id, *checked);
  const Signal* signal = resolution != nullptr ? &resolution->signal : find_signal(signal_id);
  if (signal == nullptr)
    report_invalid_signal_id(signal_id, *checked);
  else if (!signal->accepts(detail))
    report_unsupported_detail(signal_id, detail);
  else if (resolution != nullptr)
    return resolution->class_closure() != signal->registered_closure ||
           has_handler(*checked, signal_id, detail, may_be_blocked != FALSE);
  return FALSE;
}

}  // namespace gsig::facade
