# Each program must end well, and print the same, on stock GLib and on the engine.
race_programs = {}
foreach name : [
  'fork_behind_allocator',
  'fork_behind_library',
  'fork_in_posix_signal',
  'fork_without_handlers',
  'toggle_references',
]
  race_programs += {name: executable(name, name + '.c', dependencies: [gobject_dep, threads_dep])}
  if name.startswith('fork')
    test(name, compare_with_stock, args: [gsignal_lib, race_programs[name]],
      protocol: 'tap', suite: 'stress', timeout: 300)
  endif
endforeach

test('child_of_a_parked_emitter', race_programs['fork_in_posix_signal'], args: 'only-emit',
  env: preloaded_env, depends: gsignal_lib, suite: 'stress', timeout: 300)

# Older hosts lose notifications themselves.
foreach version : ['2.80', '2.90']
  test('toggle_references on ' + version, on_glib_version,
    args: [version, '--', compare_with_stock.full_path(), gsignal_lib, race_programs['toggle_references']],
    protocol: 'tap', suite: 'versions', is_parallel: false, timeout: 300)
endforeach
