# Small programs that each show one trouble with signals, for the tests of other folders to run.
# They know nothing of libgsignal. They keep every frame, so that a report can name it.
report_programs = {}
foreach name : [
  'connect_object_race',
  'disconnect_while_running',
  'endless_recursion',
  'handler_leak',
  'many_handlers',
  'misspelled_detail',
  'shared_closure_limit',
  'stale_handler_id',
  'stale_user_data',
  'wrong_signature',
  'wrong_thread',
]
  report_programs += {
    name: executable(name, name + '.c',
      c_args: '-Wno-unused-parameter',
      dependencies: [gobject_dep, threads_dep, sanitizer_dep],
      override_options: ['debug=true', 'optimization=0'],
    ),
  }
endforeach
