# What the tests of every folder share. Each script's first lines say how to use it.
sandbox = find_program('sandbox.py')
installed_tests = find_program('installed_tests.py')
on_glib_version = find_program('glib_version.py')

glib_versions = import('fs').read('glib-versions.txt').split()

# Tells those scripts to preload the library into what they run, and not into themselves.
preload_options = []
foreach name, value : preloaded_env
  preload_options += ['--env', name + '=' + value]
endforeach

# The fixture for tests of GLib's public API, and what it is made of.
signal_test_sources = files('callees.cpp', 'signal_test.cpp', 'trace.cpp', 'types.cpp')

test('scripts', find_program('self_test.py'), suite: 'support', timeout: 300)
test('layers', find_program('layers.py'), args: meson.project_source_root(), suite: 'support')

sanitizers = get_option('b_sanitize').split(',')
sanitizer_dep = declare_dependency()
if 'thread' in sanitizers
  sanitizer_dep = declare_dependency(
    link_whole: static_library('thread-sanitizer', 'thread_sanitizer.c', dependencies: gobject_dep),
    dependencies: gobject_dep,
  )
  gtest_dep = declare_dependency(dependencies: [gtest_dep, sanitizer_dep])
endif

# For tests of the library's C functions. What would find faults only in the tests' own code is left
# out, which halves the time to compile them.
light_sanitizing = []
if 'address' in sanitizers
  light_sanitizing = cpp.get_supported_arguments('-fno-sanitize=undefined', '--param=asan-stack=0')
endif

planted_faults = executable('planted-faults', 'planted_faults.c',
  build_by_default: false,
  dependencies: [gsignal_dep, sanitizer_dep, threads_dep],
  override_options: 'optimization=0',
)
foreach fault, expected : {
  'race': ['thread', 'data race'],
  'race-with-free': ['thread', 'data race'],
  'use-after-free': ['address', 'heap-use-after-free'],
  'leak': ['address', 'detected memory leaks'],
  'overflow': ['undefined', 'signed integer overflow'],
}
  if expected[0] in sanitizers
    test('a planted @0@ is reported'.format(fault), find_program('expect_report.py'),
      args: [expected[1], planted_faults, fault], env: linked_env, suite: 'stress')
  endif
endforeach
