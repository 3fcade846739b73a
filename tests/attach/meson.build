attach_deps = [gobject_dep, threads_dep, dependency('dl')]

# A library, so that its constructor runs before that of a preloaded or linked libgsignal.
attach_steps = shared_library('steps',
  'steps/bell.c',
  'steps/class_lock.c',
  'steps/escape.c',
  'steps/fork.c',
  'steps/host_code.c',
  'steps/host_uses.c',
  'steps/loading.c',
  'steps/misuse.c',
  'steps/stack.c',
  'steps/steps.c',
  'steps/threads.c',
  'steps/throw.cpp',
  'steps/uprobe.c',
  'steps/variadics.c',
  build_rpath: '$ORIGIN/own-glib',
  dependencies: attach_deps,
)

attach_built = []
foreach name, options : {
  'plain': {},
  'linked': {'link_with': [gsignal_lib, attach_steps], 'dependencies': gsignal_dep},
  'linked-last': {
    'dependencies': [
      gobject_dep,
      declare_dependency(link_args: ['-Wl,--no-as-needed', gsignal_lib.full_path()]),
    ],
    'link_depends': gsignal_lib,
    'build_rpath': meson.project_build_root() / 'abi',
  },
  'no-pie': {'c_args': '-fno-pie', 'link_args': '-no-pie'},
}
  attach_built += executable(name, 'steps/main.c',
    kwargs: {'link_with': attach_steps, 'dependencies': gobject_dep} + options,
  )
endforeach
foreach name : ['debug', 'faults', 'inlined', 'observer', 'wrapper']
  attach_built += shared_module(name, 'shims' / name + '.c', name_prefix: '', dependencies: attach_deps)
endforeach

attach_runner = [files('programs.py'), gsignal_lib, meson.current_build_dir()]
attach_python = find_program('python3')

if not cpp.compiles('#include "host/architecture.h"\nstatic_assert(GSIGNAL_KNOWN_ARCHITECTURE);',
    include_directories: private_include, name: 'an architecture where libgsignal attaches')
  attach_modules = ['other_architecture']
else
  attach_modules = ['takeover', 'refusal', 'builds', 'variables', 'lifetime']
  if not meson.is_cross_build()
    attach_modules += ['system', 'binary', 'own_glib']
    attach_built += [
      executable('indirect', 'steps/indirect_main.c',
        link_with: attach_steps,
        dependencies: gobject_dep.partial_dependency(compile_args: true),
      ),
      shared_module('old-gobject', 'shims/future.c',
        name_prefix: '',
        link_args: '-Wl,-soname,libgobject-2.0.so.0',
      ),
      executable('own-glib-driver', 'own_glib_driver.cpp', '../../src/tool/process/own_glib.cpp',
        include_directories: private_include,
        dependencies: dependency('dl'),
        override_options: ['optimization=0'],
      ),
    ]
    test('tracers', sandbox,
      args: ['--', attach_python.full_path(), attach_runner, 'test_tracers'],
      depends: attach_built,
      suite: 'attach',
      timeout: 300,
    )
    foreach version : glib_versions
      foreach module : ['takeover', 'refusal', 'builds']
        test('@0@ on GLib @1@'.format(module, version), on_glib_version,
          args: [version, '--', attach_python.full_path(), attach_runner, 'test_' + module],
          depends: attach_built,
          suite: 'versions',
        )
      endforeach
    endforeach
  endif

  # The start-up files may have no landing pads, which would cost the library its BTI mark.
  attach_future_host = shared_library('future', 'shims/future.c', link_args: '-nostartfiles')
  test('host',
    executable('host_test', 'host_test.cpp',
      link_with: attach_future_host,
      dependencies: [core_dep, gtest_dep, attach_deps],
      override_options: ['optimization=0'],
    ),
    suite: 'attach',
  )
endif

foreach module : attach_modules
  test(module, attach_python,
    args: [attach_runner, 'test_' + module],
    depends: attach_built,
    suite: 'attach',
    timeout: 300,
  )
endforeach
