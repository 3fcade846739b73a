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
