if not has_tool
  test('command', find_program('sh'),
    args: ['-c', 'echo "SKIP: the command needs: scripts/install-packages tool"; exit 77'],
    suite: 'tool',
  )
  subdir_done()
endif

# Optimized code inlines, drops frames and folds functions, so every scene is built both ways.
tool_scenes = []
foreach level : ['0', '2']
  tool_scenes += executable('scenes-O' + level,
    'scenes/classes.cpp',
    'scenes/connections.c',
    'scenes/costs.c',
    'scenes/data.c',
    'scenes/emissions.c',
    'scenes/helpers.cpp',
    'scenes/flows.c',
    'scenes/endings.c',
    'scenes/lifetimes.c',
    'scenes/inspected.c',
    'scenes/leaks.c',
    'scenes/processes.c',
    'scenes/running.c',
    'scenes/scene.c',
    'scenes/timing.c',
    'scenes/signatures.c',
    'scenes/watching.c',
    c_args: '-Wno-unused-parameter',
    cpp_args: '-Wno-unused-parameter',
    dependencies: [gsignal_dep, dependency('gio-2.0'), dependency('dl')],
    override_options: ['debug=true', 'optimization=' + level, 'b_lto=false'],
  )
endforeach

toolkit_options = ['debug=true', 'optimization=0', 'b_lto=false']
tool_scenes += executable('toolkit-user', 'scenes/toolkit_user.c',
  link_with: shared_library('toolkit', 'scenes/toolkit.c',
    dependencies: dependency('gio-2.0'),
    override_options: toolkit_options,
  ),
  dependencies: dependency('gio-2.0'),
  override_options: toolkit_options,
)

# Each is left out if its library is missing, and its tests then say so.
foreach name, scene : {
  'slots-2.4': ['slots.cpp', 'glibmm-2.4', '0'],
  'slots-2.68': ['slots.cpp', 'glibmm-2.68', '2'],
  'cycles': ['cycles.cpp', 'glibmm-2.4', '0'],
  'builder': ['builder.c', 'gtk4', '0'],
}
  scene_library = dependency(scene[1], required: false, include_type: 'system')
  if scene_library.found()
    tool_scenes += executable(name, 'scenes' / scene[0],
      dependencies: [scene_library, dependency('gio-2.0'), gsignal_dep],
      export_dynamic: true,
      override_options: ['debug=true', 'optimization=' + scene[2], 'b_lto=false'],
    )
  endif
endforeach

tool_python = find_program('python3')
tool_runner = [files('command.py'), meson.project_build_root()]
tool_built = [gsignal_command, observe_module, interpose_module, gsignal_lib, tool_scenes]
foreach name, program : report_programs
  tool_built += program
endforeach

foreach module : ['own_code', 'findings', 'reporting', 'suppressions', 'profile', 'census', 'running', 'usage']
  test(module, tool_python,
    args: [tool_runner, 'test_' + module],
    depends: tool_built,
    suite: 'tool',
    timeout: 300,
  )
endforeach

foreach module : ['recordings', 'debug_files', 'coverage', 'lifetimes', 'endings', 'trace',
                  'profile_lists', 'baseline']
  test(module, tool_python,
    args: [tool_runner, 'test_' + module],
    depends: tool_built,
    suite: 'tool',
    timeout: 300,
  )
endforeach

test('conformance and random programs under each observer', tool_python,
  args: [tool_runner, 'test_observed_suites'],
  depends: [tool_built, conformance, differential],
  suite: 'tool',
  timeout: 900,
)

foreach module : ['gdb', 'inspect']
  test(module, tool_python,
    args: [tool_runner, 'test_' + module],
    depends: tool_built,
    suite: 'tool',
    timeout: 300,
  )
endforeach

subdir('leaks')
subdir('unit')

sandboxed_tests = {
  'compiled languages': {'module': 'test_compiled_languages', 'timeout': 1800},
  'page': {'module': 'test_page', 'timeout': 300},
  'real programs': {'module': 'test_real_programs', 'timeout': 300},
  'Python and JavaScript': {'module': 'test_scripts', 'timeout': 300},
}
foreach name, sandboxed : sandboxed_tests
  test(name, sandbox,
    args: ['--', tool_python.full_path(), tool_runner, sandboxed['module']],
    depends: tool_built,
    suite: 'tool',
    timeout: sandboxed['timeout'],
  )
endforeach

flows_deps = [
  dependency('gtk4', required: false, include_type: 'system'),
  dependency('gstreamer-1.0', required: false, include_type: 'system'),
]
flows_giomm = dependency('giomm-2.4', required: false, include_type: 'system')
flows_valac = find_program('valac', required: false)
if flows_deps[0].found() and flows_deps[1].found() and flows_giomm.found() and flows_valac.found()
  flows_options = ['debug=true', 'optimization=0', 'b_lto=false']
  flows_programs = [
    executable('toolkit-flows', 'scenes/toolkit_flows.c', 'scenes/scene.c',
      c_args: '-Wno-unused-parameter',
      dependencies: flows_deps,
      override_options: flows_options,
    ),
    executable('flows-cxx', 'scenes/flows.cpp',
      dependencies: [flows_giomm, threads_dep],
      override_options: flows_options,
    ),
    executable('flows-vala',
      custom_target(
        input: 'scenes/flows.vala',
        output: 'flows.c',
        command: [flows_valac, '--ccode', '--debug', '--pkg', 'gio-2.0', '--directory', '@OUTDIR@',
                  '--basedir', meson.current_source_dir() / 'scenes', '@INPUT@'],
      ),
      c_args: '-w',
      dependencies: dependency('gio-2.0'),
      override_options: flows_options,
    ),
  ]
  test('flows', sandbox,
    args: ['--', tool_python.full_path(), tool_runner, 'test_flows'],
    depends: tool_built + flows_programs,
    suite: 'tool',
    timeout: 300,
  )
else
  test('flows', find_program('sh'),
    args: ['-c', 'echo "SKIP: its scenes need: scripts/install-packages tool clients"; exit 77'],
    suite: 'tool',
  )
endif

receivers_dep = dependency('giomm-2.4', required: false, include_type: 'system')
if receivers_dep.found() and flows_valac.found()
  receivers_programs = [
    executable('receivers', 'scenes/receivers.cpp', 'scenes/scene.c',
      c_args: '-Wno-unused-parameter',
      dependencies: [gsignal_dep, receivers_dep, threads_dep],
      override_options: toolkit_options,
    ),
    executable('lifetimes-vala',
      custom_target(
        input: 'scenes/lifetimes.vala',
        output: 'lifetimes.c',
        command: [flows_valac, '--ccode', '--debug', '--directory', '@OUTDIR@',
                  '--basedir', meson.current_source_dir() / 'scenes', '@INPUT@'],
      ),
      c_args: '-w',
      dependencies: gobject_dep,
      override_options: toolkit_options,
    ),
  ]
  test('lifetimes in other languages', tool_python,
    args: [tool_runner, 'test_lifetimes_in_bindings'],
    depends: tool_built + receivers_programs,
    suite: 'tool',
    timeout: 300,
  )
else
  test('lifetimes in other languages', find_program('sh'),
    args: ['-c', 'echo "SKIP: its scenes need: scripts/install-packages tool"; exit 77'],
    suite: 'tool',
  )
endif

# The driver enters the sandbox itself.
test('applications', tool_python,
  args: [tool_runner, 'test_applications'],
  depends: tool_built,
  suite: 'tool',
  timeout: 600,
)

test('lifetimes on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', tool_python.full_path(), tool_runner, 'test_lifetimes', 'Optimized',
         'Cancellables'],
  depends: tool_built,
  suite: 'versions',
  timeout: 300,
)

test('findings on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', tool_python.full_path(), tool_runner, 'test_findings'],
  depends: tool_built,
  suite: 'versions',
  timeout: 300,
)
