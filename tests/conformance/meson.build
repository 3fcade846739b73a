subdir('cases')

conformance_sources = files(
  'arguments_test.cpp',
  'closures_test.cpp',
  'connecting_test.cpp',
  'details_test.cpp',
  'emission_kinds_test.cpp',
  'gobject_test.cpp',
  'hooks_test.cpp',
  'lookup_test.cpp',
  'marshallers_test.cpp',
  'matching_test.cpp',
  'messages_test.cpp',
  'mid_emission_test.cpp',
  'new_process_test.cpp',
  'other_instances_test.cpp',
  'overriding_test.cpp',
  'preconditions_test.cpp',
  'registration_test.cpp',
  'release_test.cpp',
  'restarting_test.cpp',
  'results_test.cpp',
  'setup_test.cpp',
  'signatures_test.cpp',
  'slots_test.cpp',
  'stages_test.cpp',
  'stopping_test.cpp',
  'threads_test.cpp',
)

# As one translation unit, GTest's headers are read once.
conformance = executable('conformance', conformance_sources, signal_test_sources,
  cpp_args: light_sanitizing,
  include_directories: private_include,
  dependencies: [gobject_dep, gtest_dep, threads_dep, cpp.find_library('dl', required: false)],
  override_options: ['optimization=0', 'unity=on', 'unity_size=100'],
)
conformance_linked = executable('conformance-linked',
  objects: conformance.extract_all_objects(recursive: false),
  link_language: 'cpp',
  dependencies: [gsignal_dep, gtest_dep, threads_dep, cpp.find_library('dl', required: false)],
)
compare_with_stock = find_program('compare_with_stock.py')

# The run on stock GLib validates the expectations.
stock_env = {'LD_PRELOAD': ''}
common = {'depends': gsignal_lib, 'timeout': 300}

test('on stock', conformance, env: stock_env, suite: 'conformance', kwargs: common)
test('preloaded', conformance, env: preloaded_env, suite: 'conformance', kwargs: common)
test('linked', conformance_linked, env: linked_env, suite: ['conformance', 'memory'], kwargs: common)
test('passing through', conformance_linked,
  env: {'GSIGNAL_MODE': 'off'},
  suite: 'conformance',
  kwargs: common,
)
test('cases', compare_with_stock,
  args: [gsignal_lib, case_programs],
  suite: 'conformance',
  kwargs: common,
)

if meson.is_cross_build()
  subdir_done()
endif

foreach version : glib_versions
  test('on stock ' + version, on_glib_version,
    args: [version, '--', conformance],
    env: stock_env,
    suite: 'versions',
    kwargs: common,
  )
  test('preloaded on ' + version, on_glib_version,
    args: [preload_options, version, '--', conformance],
    suite: 'versions',
    kwargs: common,
  )
  test('cases on ' + version, on_glib_version,
    args: [version, '--', compare_with_stock.full_path(), gsignal_lib, case_programs],
    suite: 'versions',
    kwargs: common,
  )
endforeach

foreach list : ['glib-gobject', 'glib-gio', 'glib-threads-slow', 'gtk3', 'gtk4']
  test(list, installed_tests,
    args: [preload_options, files('lists' / list + '.txt')],
    depends: gsignal_lib,
    priority: 10,  # They are slow, so they start first.
    suite: 'installed',
    timeout: 900,
  )
endforeach
