# Not linked to the library: one binary runs each program both with and without it.
differential = executable('differential',
  'callees.cpp',
  'emissions.cpp',
  'handlers.cpp',
  'instances.cpp',
  'main.cpp',
  'misuse.cpp',
  'program.cpp',
  'signals.cpp',
  'trace.cpp',
  'values.cpp',
  'worker.cpp',
  'world.cpp',
  dependencies: [gobject_dep, ffi_dep, dependency('dl')],
  override_options: ['optimization=1', 'unity=on', 'unity_size=100'],
)

# Each version gets seeds of its own. The long runs add up to over a million programs.
seed = 1
foreach version : ['system'] + glib_versions
  arguments = [gsignal_lib, '--seed', seed.to_string(), '--count', '2000', '--long-count', '150000']
  seed += 1000000
  name = 'random programs run as on stock'
  if version == 'system'
    test(name, differential, args: arguments, suite: 'differential', timeout: 1800)
  else
    test(name + ' GLib ' + version, on_glib_version,
      args: [version, '--', differential, arguments],
      suite: ['differential', 'versions'],
      timeout: 1800,
    )
  endif
endforeach

if not meson.is_cross_build()
  test('planted faults are caught', find_program('planted_faults.py'),
    args: differential,
    suite: 'differential',
    timeout: 600,
  )
endif
