/* The functions that libgsignal takes over from the host. Assembly includes this too.
 *
 * Invariant: the names are in strcmp() order, so that they can be searched by bisection. */
#pragma once

// clang-format off
#define GSIGNAL_FOR_EACH_FUNCTION(X) \
  X(g_clear_signal_handler) \
  X(g_signal_accumulator_first_wins) \
  X(g_signal_accumulator_true_handled) \
  X(g_signal_add_emission_hook) \
  X(g_signal_chain_from_overridden) \
  X(g_signal_chain_from_overridden_handler) \
  X(g_signal_connect_closure) \
  X(g_signal_connect_closure_by_id) \
  X(g_signal_connect_data) \
  X(g_signal_connect_object) \
  X(g_signal_emit) \
  X(g_signal_emit_by_name) \
  X(g_signal_emit_valist) \
  X(g_signal_emitv) \
  X(g_signal_get_invocation_hint) \
  X(g_signal_handler_block) \
  X(g_signal_handler_disconnect) \
  X(g_signal_handler_find) \
  X(g_signal_handler_is_connected) \
  X(g_signal_handler_unblock) \
  X(g_signal_handlers_block_matched) \
  X(g_signal_handlers_destroy) \
  X(g_signal_handlers_disconnect_matched) \
  X(g_signal_handlers_unblock_matched) \
  X(g_signal_has_handler_pending) \
  X(g_signal_is_valid_name) \
  X(g_signal_list_ids) \
  X(g_signal_lookup) \
  X(g_signal_name) \
  X(g_signal_new) \
  X(g_signal_new_class_handler) \
  X(g_signal_new_valist) \
  X(g_signal_newv) \
  X(g_signal_override_class_closure) \
  X(g_signal_override_class_handler) \
  X(g_signal_parse_name) \
  X(g_signal_query) \
  X(g_signal_remove_emission_hook) \
  X(g_signal_set_va_marshaller) \
  X(g_signal_stop_emission) \
  X(g_signal_stop_emission_by_name) \
  X(g_signal_type_cclosure_new)
// clang-format on
