# Suite "stress": what also runs under the sanitizers. Suite "scale": what measures the plain build.
stress_test = executable('stress-test',
  'mixed_load_test.cpp',
  'stock_faults_test.cpp',
  'threads_test.cpp',
  cpp_args: light_sanitizing,
  dependencies: [gsignal_dep, gtest_dep, threads_dep],
  override_options: ['optimization=1', 'unity=on'],
)
# Some tests need a freed address to come back, and calloc() takes none from a thread's cache.
stress_env = linked_env + {'GLIBC_TUNABLES': 'glibc.malloc.tcache_count=0'}
foreach name, filter : {
  'stock-faults': 'SoundWhereStockIsNot.*:DeadInstances.*:Limits.*',
  'mixed-load': '*/MixedLoad.*',
  'threads': 'EightThreads.*',
}
  test(name, stress_test, args: '--gtest_filter=' + filter,
    env: stress_env, protocol: 'gtest', suite: ['stress', 'threads'], is_parallel: false, timeout: 600)
endforeach

# Both programs fail on stock, so passing proves that the engine ran.
foreach name, outcome : {
  'connect_object_race': 'no fault in [1-9][0-9]* rounds',
  'shared_closure_limit': ('complaints while connecting: 0 handlers left after invalidation: 0 '
                           + 'complaints while cleaning up: 0'),
}
  test(name, find_program('expect_output.py'), args: [gsignal_lib, report_programs[name], outcome],
    env: linked_env, suite: 'stress', is_parallel: false)
endforeach

scale = executable('scale', 'scale.cpp', dependencies: gsignal_dep)
# GLib abandons its table of quarks each time that it grows. flat-memory looks for our leaks.
test('large-sizes', scale, args: '40', env: linked_env + {'LSAN_OPTIONS': 'detect_leaks=0'},
  suite: 'stress', timeout: 300)

if get_option('b_sanitize') != 'none'
  subdir_done()
endif

foreach measure : ['memory', 'instructions']
  test('linear-' + measure, find_program('scale.py'), args: [measure, scale],
    env: linked_env, protocol: 'tap', suite: 'scale', timeout: 900)
endforeach

flat_memory = executable('flat-memory', 'flat_memory.cpp', dependencies: [gsignal_dep, threads_dep])
test('flat-memory', flat_memory, env: linked_env, protocol: 'tap', suite: 'scale', timeout: 300)

# Before 2.76, GLib's own allocator keeps what is freed.
no_slices = {'G_SLICE': 'always-malloc'}
against_stock = {}
foreach name : ['after_peak', 'waits']
  program = executable(name, name + '.cpp', dependencies: [gobject_dep, threads_dep],
    export_dynamic: true, override_options: 'optimization=0')
  against_stock += {name: program}
  test(name + ' on stock', program, env: no_slices, protocol: 'tap', suite: 'scale', timeout: 300)
  test(name, program, env: preloaded_env + no_slices, depends: gsignal_lib,
    protocol: 'tap', suite: 'scale', timeout: 300)
endforeach
foreach version : ['2.78', '2.80']
  test('waits on ' + version, on_glib_version,
    args: [preload_options, version, '--', against_stock['waits']], depends: gsignal_lib,
    protocol: 'tap', suite: 'versions', timeout: 300)
endforeach

nesting = executable('nesting', 'nesting.cpp', dependencies: [gobject_dep, threads_dep])
test('nesting-depth', find_program('nesting.py'), args: [gsignal_lib, nesting],
  protocol: 'tap', suite: 'scale', timeout: 120)

# Some of stock's faults, and what the engine meets in a dying object, depend on the version.
foreach version : glib_versions
  test('stress-on-' + version, on_glib_version, args: [version, '--', stress_test],
    env: stress_env + {'GSIGNAL_TEST_DIVISOR': '5'}, suite: 'versions', timeout: 600)
endforeach

subdir('races')
