api_test = executable('api_test',
  'cxx_connection_test.cpp',
  'cxx_types_test.cpp',
  'engine_test.cpp',
  'queued_test.cpp',
  cpp_args: '-DPROJECT_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [gsignal_dep, gtest_dep, threads_dep],
  override_options: ['optimization=0', 'unity=on'],
)

api_on_engine = '--gtest_filter=-PassingThrough.*'
api_passing_through = '--gtest_filter=PassingThrough.*:Queued.*:Cxx*'

test('on the engine', api_test, args: api_on_engine, env: linked_env, suite: ['api', 'threads'],
  timeout: 300)
test('passing through', api_test, args: api_passing_through, env: {'GSIGNAL_MODE': 'off'},
  suite: 'api', timeout: 300)
test('additions on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', api_test, api_on_engine], env: linked_env, suite: 'versions',
  timeout: 300)

api_python = find_program('python3')
test('headers', api_python, args: files('test_headers.py'), suite: 'api', timeout: 300)

foreach source, output : {
  'hello.c': 'Hello, world! \(from a Greeter\)\\nlibgsignal \S+ is attached\.\\n',
  'wait.c': 'The log holds one packet\\n',
  'queued.c': '(\d+% on the main thread\\n)*100% on the main thread\\n',
  'list.c': 'Left behind: notify::icon, handler \d+\\n',
  'everywhere.c': 'Dropped 2 handlers\\n',
  'typed.cpp': 'Light on for Ada\\n3 rings\\n',
}
  example = executable('example-' + fs.stem(source), '../../examples' / source,
    dependencies: gsignal_dep)
  test('example ' + source, api_python, args: [files('test_example.py'), example, output],
    env: linked_env, suite: 'api')
endforeach
