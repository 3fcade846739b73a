<abi-corpus version='2.1' soname='libgsignal.so.0'>
  <elf-function-symbols>
    <elf-symbol name='g_clear_signal_handler' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_accumulator_first_wins' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_accumulator_true_handled' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_add_emission_hook' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_chain_from_overridden' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_chain_from_overridden_handler' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_connect_closure' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_connect_closure_by_id' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_connect_data' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_connect_object' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_emit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_emit_by_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_emit_valist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_emitv' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_get_invocation_hint' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handler_block' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handler_disconnect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handler_find' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handler_is_connected' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handler_unblock' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handlers_block_matched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handlers_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handlers_disconnect_matched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_handlers_unblock_matched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_has_handler_pending' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_is_valid_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_list_ids' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_lookup' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_new' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_new_class_handler' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_new_valist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_newv' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_override_class_closure' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_override_class_handler' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_parse_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_query' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_remove_emission_hook' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_set_va_marshaller' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_stop_emission' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_stop_emission_by_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='g_signal_type_cclosure_new' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_check_version' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_connect_queued' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_disconnect_everywhere_by_data' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_error_quark' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_get_version' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_handler_disconnect_and_wait' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_handler_disconnect_and_wait_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_handler_info_get_type' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_is_attached' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_is_observed' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_list_handlers' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_list_handlers_boxed' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_check_findings' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_check_handlers' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_copy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_free' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_get_type' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_list_handlers' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_list_handlers_boxed' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_mark_new' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_clear' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_get_argument' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_get_arguments' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_get_count' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_get_detail' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_get_type' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_new' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_ref' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_stop' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_unref' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_spy_wait' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='gsignal_test_add_func' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <abi-instr address-size='64' path='stubs.S' language='LANG_Mips_Assembler'>
    <function-decl name='g_clear_signal_handler' mangled-name='g_clear_signal_handler' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_clear_signal_handler'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_accumulator_first_wins' mangled-name='g_signal_accumulator_first_wins' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_accumulator_first_wins'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_accumulator_true_handled' mangled-name='g_signal_accumulator_true_handled' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_accumulator_true_handled'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_add_emission_hook' mangled-name='g_signal_add_emission_hook' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_add_emission_hook'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_chain_from_overridden' mangled-name='g_signal_chain_from_overridden' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_chain_from_overridden'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_chain_from_overridden_handler' mangled-name='g_signal_chain_from_overridden_handler' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_chain_from_overridden_handler'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_connect_closure' mangled-name='g_signal_connect_closure' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_connect_closure'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_connect_closure_by_id' mangled-name='g_signal_connect_closure_by_id' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_connect_closure_by_id'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_connect_data' mangled-name='g_signal_connect_data' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_connect_data'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_connect_object' mangled-name='g_signal_connect_object' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_connect_object'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_emit' mangled-name='g_signal_emit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_emit'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_emit_by_name' mangled-name='g_signal_emit_by_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_emit_by_name'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_emit_valist' mangled-name='g_signal_emit_valist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_emit_valist'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_emitv' mangled-name='g_signal_emitv' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_emitv'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_get_invocation_hint' mangled-name='g_signal_get_invocation_hint' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_get_invocation_hint'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handler_block' mangled-name='g_signal_handler_block' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handler_block'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handler_disconnect' mangled-name='g_signal_handler_disconnect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handler_disconnect'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handler_find' mangled-name='g_signal_handler_find' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handler_find'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handler_is_connected' mangled-name='g_signal_handler_is_connected' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handler_is_connected'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handler_unblock' mangled-name='g_signal_handler_unblock' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handler_unblock'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handlers_block_matched' mangled-name='g_signal_handlers_block_matched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handlers_block_matched'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handlers_destroy' mangled-name='g_signal_handlers_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handlers_destroy'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handlers_disconnect_matched' mangled-name='g_signal_handlers_disconnect_matched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handlers_disconnect_matched'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_handlers_unblock_matched' mangled-name='g_signal_handlers_unblock_matched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_handlers_unblock_matched'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_has_handler_pending' mangled-name='g_signal_has_handler_pending' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_has_handler_pending'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_is_valid_name' mangled-name='g_signal_is_valid_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_is_valid_name'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_list_ids' mangled-name='g_signal_list_ids' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_list_ids'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_lookup' mangled-name='g_signal_lookup' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_lookup'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_name' mangled-name='g_signal_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_name'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_new' mangled-name='g_signal_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_new'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_new_class_handler' mangled-name='g_signal_new_class_handler' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_new_class_handler'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_new_valist' mangled-name='g_signal_new_valist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_new_valist'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_newv' mangled-name='g_signal_newv' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_newv'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_override_class_closure' mangled-name='g_signal_override_class_closure' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_override_class_closure'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_override_class_handler' mangled-name='g_signal_override_class_handler' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_override_class_handler'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_parse_name' mangled-name='g_signal_parse_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_parse_name'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_query' mangled-name='g_signal_query' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_query'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_remove_emission_hook' mangled-name='g_signal_remove_emission_hook' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_remove_emission_hook'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_set_va_marshaller' mangled-name='g_signal_set_va_marshaller' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_set_va_marshaller'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_stop_emission' mangled-name='g_signal_stop_emission' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_stop_emission'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_stop_emission_by_name' mangled-name='g_signal_stop_emission_by_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_stop_emission_by_name'>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='g_signal_type_cclosure_new' mangled-name='g_signal_type_cclosure_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='g_signal_type_cclosure_new'>
      <return type-id='48b5725f'/>
    </function-decl>
    <type-decl name='void' id='48b5725f'/>
  </abi-instr>
  <abi-instr address-size='64' path='gsignal-unity0.cpp' language='LANG_C_plus_plus_14'>
    <array-type-def dimensions='1' type-id='ac5ab595' size-in-bits='128' id='f7b1166e'>
      <subrange length='2' type-id='f0981eeb' id='52efc4ef'/>
    </array-type-def>
    <type-decl name='char' size-in-bits='8' id='a84c031d'/>
    <type-decl name='double' size-in-bits='64' id='a0eb0f08'/>
    <enum-decl name='GsignalQueueFlags' naming-typedef-id='7e93c1a3' linkage-name='17GsignalQueueFlags' id='94590177'>
      <underlying-type type-id='9cac1fee'/>
      <enumerator name='GSIGNAL_QUEUE_DEFAULT' value='0'/>
      <enumerator name='GSIGNAL_QUEUE_AFTER' value='1'/>
      <enumerator name='GSIGNAL_QUEUE_SWAPPED' value='2'/>
      <enumerator name='GSIGNAL_QUEUE_LATEST' value='256'/>
    </enum-decl>
    <type-decl name='float' size-in-bits='32' id='a6c45d85'/>
    <type-decl name='int' size-in-bits='32' id='95e97e5e'/>
    <type-decl name='long int' size-in-bits='64' id='95e97e5f'/>
    <class-decl name='_GArray' size-in-bits='128' is-struct='yes' visibility='default' id='8a85a698'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='05ed1720' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='len' type-id='f46be515' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='_GClosure' size-in-bits='256' is-struct='yes' visibility='default' id='b156ef6c'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='ref_count' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='15'>
        <var-decl name='meta_marshal_nouse' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='16'>
        <var-decl name='n_guards' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='17'>
        <var-decl name='n_fnotifiers' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='19'>
        <var-decl name='n_inotifiers' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='27'>
        <var-decl name='in_inotify' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='28'>
        <var-decl name='floating' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='29'>
        <var-decl name='derivative_flag' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='30'>
        <var-decl name='in_marshal' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='31'>
        <var-decl name='is_invalid' type-id='f46be515' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='marshal' type-id='33c1d36f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='data' type-id='192c673e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='notifiers' type-id='21d3c380' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='_GClosureNotifyData' size-in-bits='128' is-struct='yes' visibility='default' id='6b226625'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='192c673e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='notify' type-id='f85e64d3' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='_GError' size-in-bits='128' is-struct='yes' visibility='default' id='cea522cb'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='domain' type-id='579b8af9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='code' type-id='020cdf12' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='message' type-id='05ed1720' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='_GList' size-in-bits='192' is-struct='yes' visibility='default' id='529deeab'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='192c673e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='next' type-id='887836a8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='prev' type-id='887836a8' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='_GValue' size-in-bits='192' is-struct='yes' visibility='default' id='1072b620'>
      <member-type access='public'>
        <union-decl name='__anonymous_union__' size-in-bits='64' is-anonymous='yes' visibility='default' id='ac5ab595'>
          <data-member access='public'>
            <var-decl name='v_int' type-id='020cdf12' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_uint' type-id='f46be515' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_long' type-id='cbe6a0bf' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_ulong' type-id='4e2dd6ea' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_int64' type-id='fbe68e48' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_uint64' type-id='bbb9c8d7' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_float' type-id='75c8aa89' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_double' type-id='c9f9340c' visibility='default'/>
          </data-member>
          <data-member access='public'>
            <var-decl name='v_pointer' type-id='192c673e' visibility='default'/>
          </data-member>
        </union-decl>
      </member-type>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='g_type' type-id='1d1f8f59' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='data' type-id='f7b1166e' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='GArray' type-id='8a85a698' id='aa5fd9fa'/>
    <typedef-decl name='GCallback' type-id='953b12f8' id='ad6eaf52'/>
    <typedef-decl name='GClosure' type-id='b156ef6c' id='0e66f4a6'/>
    <typedef-decl name='GClosureNotify' type-id='bc488d28' id='f85e64d3'/>
    <typedef-decl name='GClosureNotifyData' type-id='6b226625' id='7a07193b'/>
    <typedef-decl name='GError' type-id='cea522cb' id='cadf50d5'/>
    <typedef-decl name='GList' type-id='529deeab' id='891514dd'/>
    <typedef-decl name='GMainContext' type-id='8e0a1abd' id='8ea6d8f7'/>
    <typedef-decl name='GQuark' type-id='27c12ea0' id='579b8af9'/>
    <typedef-decl name='GTestFunc' type-id='953b12f8' id='67f05fd3'/>
    <typedef-decl name='GType' type-id='4e2dd6ea' id='1d1f8f59'/>
    <typedef-decl name='GValue' type-id='1072b620' id='466c497e'/>
    <typedef-decl name='GsignalMark' type-id='8d2b1016' id='c83146a8'/>
    <typedef-decl name='GsignalQueueFlags' type-id='94590177' id='7e93c1a3'/>
    <typedef-decl name='GsignalSpy' type-id='22c5e2bb' id='f639de05'/>
    <typedef-decl name='gboolean' type-id='020cdf12' id='b439c6cb'/>
    <typedef-decl name='gchar' type-id='a84c031d' id='7f1f37e9'/>
    <typedef-decl name='gconstpointer' type-id='eaa32e2f' id='f9194281'/>
    <typedef-decl name='gdouble' type-id='a0eb0f08' id='c9f9340c'/>
    <typedef-decl name='gfloat' type-id='a6c45d85' id='75c8aa89'/>
    <typedef-decl name='gint' type-id='95e97e5e' id='020cdf12'/>
    <typedef-decl name='gint64' type-id='95e97e5f' id='fbe68e48'/>
    <typedef-decl name='glong' type-id='95e97e5f' id='cbe6a0bf'/>
    <typedef-decl name='gpointer' type-id='eaa32e2f' id='192c673e'/>
    <typedef-decl name='gssize' type-id='95e97e5f' id='29a43e67'/>
    <typedef-decl name='guint' type-id='f0981eec' id='f46be515'/>
    <typedef-decl name='guint32' type-id='f0981eec' id='27c12ea0'/>
    <typedef-decl name='guint64' type-id='f0981eeb' id='bbb9c8d7'/>
    <typedef-decl name='gulong' type-id='f0981eeb' id='4e2dd6ea'/>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='9cac1fee'/>
    <type-decl name='unsigned int' size-in-bits='32' id='f0981eec'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='f0981eeb'/>
    <pointer-type-def type-id='aa5fd9fa' size-in-bits='64' id='8215193f'/>
    <pointer-type-def type-id='0e66f4a6' size-in-bits='64' id='f1b7866f'/>
    <pointer-type-def type-id='7a07193b' size-in-bits='64' id='21d3c380'/>
    <pointer-type-def type-id='cadf50d5' size-in-bits='64' id='10974d2e'/>
    <pointer-type-def type-id='10974d2e' size-in-bits='64' id='222e3d4c'/>
    <pointer-type-def type-id='891514dd' size-in-bits='64' id='887836a8'/>
    <pointer-type-def type-id='8ea6d8f7' size-in-bits='64' id='0b112c74'/>
    <pointer-type-def type-id='466c497e' size-in-bits='64' id='1b612ff7'/>
    <pointer-type-def type-id='c83146a8' size-in-bits='64' id='eb08362f'/>
    <pointer-type-def type-id='f639de05' size-in-bits='64' id='9f2e32aa'/>
    <qualified-type-def type-id='466c497e' const='yes' id='5ec90b4e'/>
    <pointer-type-def type-id='5ec90b4e' size-in-bits='64' id='9a7cee6c'/>
    <qualified-type-def type-id='c83146a8' const='yes' id='65900f58'/>
    <pointer-type-def type-id='65900f58' size-in-bits='64' id='53c85076'/>
    <qualified-type-def type-id='7f1f37e9' const='yes' id='54a377b9'/>
    <pointer-type-def type-id='54a377b9' size-in-bits='64' id='d0553c69'/>
    <pointer-type-def type-id='7f1f37e9' size-in-bits='64' id='05ed1720'/>
    <pointer-type-def type-id='f46be515' size-in-bits='64' id='ef503a90'/>
    <pointer-type-def type-id='ee076206' size-in-bits='64' id='953b12f8'/>
    <pointer-type-def type-id='03447e83' size-in-bits='64' id='33c1d36f'/>
    <pointer-type-def type-id='d3ba21ae' size-in-bits='64' id='bc488d28'/>
    <pointer-type-def type-id='48b5725f' size-in-bits='64' id='eaa32e2f'/>
    <class-decl name='_GMainContext' is-struct='yes' visibility='default' is-declaration-only='yes' id='8e0a1abd'/>
    <function-decl name='gsignal_handler_info_get_type' mangled-name='gsignal_handler_info_get_type' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_handler_info_get_type'>
      <return type-id='1d1f8f59'/>
    </function-decl>
    <function-decl name='gsignal_mark_get_type' mangled-name='gsignal_mark_get_type' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_get_type'>
      <return type-id='1d1f8f59'/>
    </function-decl>
    <function-decl name='gsignal_spy_get_type' mangled-name='gsignal_spy_get_type' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_get_type'>
      <return type-id='1d1f8f59'/>
    </function-decl>
    <function-decl name='gsignal_list_handlers_boxed' mangled-name='gsignal_list_handlers_boxed' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_list_handlers_boxed'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='887836a8'/>
    </function-decl>
    <function-decl name='gsignal_mark_list_handlers_boxed' mangled-name='gsignal_mark_list_handlers_boxed' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_list_handlers_boxed'>
      <parameter type-id='53c85076' name='mark'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='887836a8'/>
    </function-decl>
    <function-decl name='gsignal_error_quark' mangled-name='gsignal_error_quark' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_error_quark'>
      <return type-id='579b8af9'/>
    </function-decl>
    <class-decl name='_GsignalMark' is-struct='yes' visibility='default' is-declaration-only='yes' id='8d2b1016'/>
    <function-decl name='gsignal_mark_new' mangled-name='gsignal_mark_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_new'>
      <return type-id='eb08362f'/>
    </function-decl>
    <function-decl name='gsignal_mark_copy' mangled-name='gsignal_mark_copy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_copy'>
      <parameter type-id='53c85076' name='mark'/>
      <return type-id='eb08362f'/>
    </function-decl>
    <function-decl name='gsignal_mark_free' mangled-name='gsignal_mark_free' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_free'>
      <parameter type-id='eb08362f' name='mark'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='gsignal_mark_list_handlers' mangled-name='gsignal_mark_list_handlers' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_list_handlers'>
      <parameter type-id='53c85076' name='mark'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='8215193f'/>
    </function-decl>
    <function-decl name='gsignal_mark_check_handlers' mangled-name='gsignal_mark_check_handlers' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_check_handlers'>
      <parameter type-id='53c85076' name='mark'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_mark_check_findings' mangled-name='gsignal_mark_check_findings' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_mark_check_findings'>
      <parameter type-id='53c85076' name='mark'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_is_observed' mangled-name='gsignal_is_observed' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_is_observed'>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_connect_queued' mangled-name='gsignal_connect_queued' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_connect_queued'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='d0553c69' name='detailed_signal'/>
      <parameter type-id='ad6eaf52' name='c_handler'/>
      <parameter type-id='192c673e' name='data'/>
      <parameter type-id='f85e64d3' name='destroy_data'/>
      <parameter type-id='0b112c74' name='context'/>
      <parameter type-id='7e93c1a3' name='flags'/>
      <return type-id='4e2dd6ea'/>
    </function-decl>
    <function-decl name='gsignal_list_handlers' mangled-name='gsignal_list_handlers' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_list_handlers'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='8215193f'/>
    </function-decl>
    <function-decl name='gsignal_disconnect_everywhere_by_data' mangled-name='gsignal_disconnect_everywhere_by_data' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_disconnect_everywhere_by_data'>
      <parameter type-id='f9194281' name='data'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='29a43e67'/>
    </function-decl>
    <class-decl name='_GsignalSpy' is-struct='yes' visibility='default' is-declaration-only='yes' id='22c5e2bb'/>
    <function-decl name='gsignal_spy_new' mangled-name='gsignal_spy_new' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_new'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='d0553c69' name='detailed_signal'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='9f2e32aa'/>
    </function-decl>
    <function-decl name='gsignal_spy_ref' mangled-name='gsignal_spy_ref' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_ref'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <return type-id='9f2e32aa'/>
    </function-decl>
    <function-decl name='gsignal_spy_unref' mangled-name='gsignal_spy_unref' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_unref'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='gsignal_spy_stop' mangled-name='gsignal_spy_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_stop'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='gsignal_spy_clear' mangled-name='gsignal_spy_clear' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_clear'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='gsignal_spy_get_count' mangled-name='gsignal_spy_get_count' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_get_count'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <return type-id='f46be515'/>
    </function-decl>
    <function-decl name='gsignal_spy_get_arguments' mangled-name='gsignal_spy_get_arguments' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_get_arguments'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <parameter type-id='f46be515' name='emission'/>
      <parameter type-id='ef503a90' name='n_arguments'/>
      <return type-id='9a7cee6c'/>
    </function-decl>
    <function-decl name='gsignal_spy_get_argument' mangled-name='gsignal_spy_get_argument' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_get_argument'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <parameter type-id='f46be515' name='emission'/>
      <parameter type-id='f46be515' name='index'/>
      <return type-id='9a7cee6c'/>
    </function-decl>
    <function-decl name='gsignal_spy_get_detail' mangled-name='gsignal_spy_get_detail' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_get_detail'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <parameter type-id='f46be515' name='emission'/>
      <return type-id='d0553c69'/>
    </function-decl>
    <function-decl name='gsignal_spy_wait' mangled-name='gsignal_spy_wait' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_spy_wait'>
      <parameter type-id='9f2e32aa' name='spy'/>
      <parameter type-id='f46be515' name='count'/>
      <parameter type-id='bbb9c8d7' name='timeout_us'/>
      <parameter type-id='0b112c74' name='context'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_test_add_func' mangled-name='gsignal_test_add_func' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_test_add_func'>
      <parameter type-id='d0553c69' name='testpath'/>
      <parameter type-id='67f05fd3' name='test_func'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='gsignal_get_version' mangled-name='gsignal_get_version' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_get_version'>
      <return type-id='d0553c69'/>
    </function-decl>
    <function-decl name='gsignal_check_version' mangled-name='gsignal_check_version' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_check_version'>
      <parameter type-id='f46be515' name='major'/>
      <parameter type-id='f46be515' name='minor'/>
      <parameter type-id='f46be515' name='micro'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_is_attached' mangled-name='gsignal_is_attached' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_is_attached'>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_handler_disconnect_and_wait' mangled-name='gsignal_handler_disconnect_and_wait' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_handler_disconnect_and_wait'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='4e2dd6ea' name='handler_id'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-decl name='gsignal_handler_disconnect_and_wait_timeout' mangled-name='gsignal_handler_disconnect_and_wait_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='gsignal_handler_disconnect_and_wait_timeout'>
      <parameter type-id='192c673e' name='instance'/>
      <parameter type-id='4e2dd6ea' name='handler_id'/>
      <parameter type-id='bbb9c8d7' name='timeout_us'/>
      <parameter type-id='222e3d4c' name='error'/>
      <return type-id='b439c6cb'/>
    </function-decl>
    <function-type size-in-bits='64' id='03447e83'>
      <parameter type-id='f1b7866f'/>
      <parameter type-id='1b612ff7'/>
      <parameter type-id='f46be515'/>
      <parameter type-id='9a7cee6c'/>
      <parameter type-id='192c673e'/>
      <parameter type-id='192c673e'/>
      <return type-id='48b5725f'/>
    </function-type>
    <function-type size-in-bits='64' id='d3ba21ae'>
      <parameter type-id='192c673e'/>
      <parameter type-id='f1b7866f'/>
      <return type-id='48b5725f'/>
    </function-type>
    <function-type size-in-bits='64' id='ee076206'>
      <return type-id='48b5725f'/>
    </function-type>
  </abi-instr>
</abi-corpus>
