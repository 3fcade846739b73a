# Programs that print a trace of what GLib's signals do, for compare_with_stock.py.
case_programs = []
foreach name : [
  'accumulators',
  'argument_copies',
  'argument_types',
  'blocking_and_ids',
  'closure_lifetime',
  'deprecated_signals',
  'detail_parsing',
  'dynamic_type_reload',
  'emission_hooks',
  'emission_stages',
  'group_and_object_connect',
  'handler_pending',
  'instance_references',
  'interface_signals',
  'marshaller_choice',
  'matched_operations',
  'misuse_diagnostics',
  'no_recurse_restart',
  'registration_names',
  'release_basic',
  'return_values',
  'stop_emission',
]
  case_programs += executable(name, name + '.c',
    c_args: '-Wno-unused-parameter',
    dependencies: gobject_dep,
    override_options: 'optimization=0',
  )
endforeach
