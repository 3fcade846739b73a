unit_sources = files(
  'base_test.cpp',
  'emission_test.cpp',
  'fixture.cpp',
  'handlers_test.cpp',
  'locks_test.cpp',
  'marshal_test.cpp',
  'registry_test.cpp',
  'store_test.cpp',
)

# As one translation unit, GTest's headers are read once.
test('core',
  executable('unit', unit_sources, '../support/trace.cpp',
    dependencies: [core_dep, gtest_dep],
    override_options: ['optimization=0', 'unity=on', 'unity_size=100'],
  ),
  protocol: 'gtest',
  suite: 'unit',
  timeout: 120,
)
