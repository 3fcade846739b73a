api_test = executable('api_test',
  'cxx_connection_test.cpp',
  'cxx_options_test.cpp',
  'cxx_parameters_test.cpp',
  'cxx_types_test.cpp',
  'engine_test.cpp',
  'faulty_test.cpp',
  'mark_test.cpp',
  'queued_test.cpp',
  'spy_test.cpp',
  cpp_args: '-DPROJECT_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [gsignal_dep, gtest_dep, threads_dep],
  override_options: ['optimization=0', 'unity=on', 'unity_size=100'],
)

api_on_engine = '--gtest_filter=-PassingThrough*'
api_passing_through = '--gtest_filter=PassingThrough*:Queued.*:Spy.*:Cxx*'

test('on the engine', api_test, args: api_on_engine, env: linked_env, suite: ['api', 'threads'],
  timeout: 300)
test('passing through', api_test, args: api_passing_through, env: {'GSIGNAL_MODE': 'off'},
  suite: 'api', timeout: 300)
test('additions on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', api_test, api_on_engine], env: linked_env, suite: 'versions',
  timeout: 300)
test('passing through on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', api_test, api_passing_through], env: {'GSIGNAL_MODE': 'off'},
  suite: 'versions', timeout: 300)

api_python = find_program('python3')
test('headers', api_python, args: files('test_headers.py'), suite: 'api', timeout: 300)

foreach source, output : {
  'hello.c': 'Hello, world! \(from a Greeter\)\\nlibgsignal \S+ is attached\.\\n',
  'wait.c': 'The log holds one packet\\n',
  'queued.c': '(\d+% on the main thread\\n)*100% on the main thread\\n',
  'list.c': 'Left behind: notify::icon, handler \d+\\n',
  'everywhere.c': 'Dropped 2 handlers\\n',
  'typed.cpp': 'Light on for Ada\\n3 rings\\n',
  'options.cpp': 'Packet 1\\nThe first\\nThe window sees it\\nPacket 2\\nOn the main thread\\n',
}
  example = executable('example-' + fs.stem(source), '../../examples' / source,
    dependencies: [gsignal_dep, threads_dep], override_options: 'optimization=0')
  test('example ' + source, api_python, args: [files('test_example.py'), example, output],
    env: linked_env, suite: 'api')
endforeach

gio_dep = dependency('gio-2.0')
foreach source, framework : {'g_test.c': [], 'gtest.cpp': gtest_dep}
  example = executable('example-' + fs.stem(source), '../../examples' / source,
    dependencies: [gsignal_dep, gio_dep, framework], override_options: 'optimization=0')
  test('example ' + source, example, env: linked_env, suite: 'api')
endforeach

# The distribution's PyGObject belongs to its own Python, which need not be the first in PATH.
has_pytest = false
foreach candidate : has_tool and has_vapi ? ['python3', '/usr/bin/python3'] : []
  pytest_python = find_program(candidate, required: false)
  if pytest_python.found() and run_command(pytest_python, '-c', 'import gi, pytest', check: false).returncode() == 0
    has_pytest = true
    break
  endif
endforeach
api_valac = find_program('valac', required: false)
if not (has_pytest and api_valac.found() and find_program('gjs', required: false).found())
  test('bindings and frameworks', find_program('sh'), suite: 'api',
    args: ['-c', 'echo "SKIP: these need: scripts/install-packages bindings tool"; exit 77'])
  subdir_done()
endif

bindings_dir = meson.project_build_root() / 'bindings'
vala_example = executable('example-vala',
  custom_target(
    input: '../../examples/spy.vala',
    output: 'spy.c',
    command: [api_valac, '--ccode', '--vapidir', bindings_dir, '--pkg', 'gsignal-cxx',
      '--basedir', meson.project_source_root() / 'examples', '--directory', '@OUTDIR@', '@INPUT@'],
    depends: gsignal_vapi,
  ),
  c_args: '-w',
  dependencies: gsignal_dep,
)
faulty_g_test = executable('faulty-g-test', 'faulty/g_test.c',
  dependencies: gsignal_dep,
  override_options: ['debug=true', 'optimization=0'],
)
foreach name, programs : {'bindings': vala_example, 'frameworks': [faulty_g_test, api_test]}
  test(name, sandbox,
    args: ['--', pytest_python.full_path(), files('test_@0@.py'.format(name)), gsignal_command, programs],
    env: linked_env + {
      'GI_TYPELIB_PATH': bindings_dir,
      'LD_LIBRARY_PATH': meson.project_build_root() / 'abi',
      'PYTHONPATH': meson.project_source_root() / 'bindings',
    },
    depends: [gsignal_gir[1], observe_module, interpose_module],
    suite: 'api',
    timeout: 300,
  )
endforeach
