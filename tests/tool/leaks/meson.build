test('leaks', tool_python,
  args: [tool_runner, 'test_leaks'],
  depends: tool_built,
  suite: 'tool',
  timeout: 300,
)

test('leaks on GLib ' + glib_versions[-1], on_glib_version,
  args: [glib_versions[-1], '--', tool_python.full_path(), tool_runner, 'test_leaks'],
  depends: tool_built,
  suite: 'versions',
  timeout: 300,
)

leaks_valac = find_program('valac', required: false)
if not leaks_valac.found()
  test('leaks in bindings', find_program('sh'),
    args: ['-c', 'echo "SKIP: its scenes need: scripts/install-packages tool"; exit 77'],
    suite: 'tool',
  )
  subdir_done()
endif

leaks_vala = executable('leaks-vala',
  custom_target(
    input: '../scenes/leaks.vala',
    output: 'leaks.c',
    command: [leaks_valac, '--ccode', '--debug', '--pkg', 'gio-2.0', '--directory', '@OUTDIR@',
              '--basedir', meson.current_source_dir() / '../scenes', '@INPUT@'],
  ),
  c_args: '-w',
  dependencies: dependency('gio-2.0'),
  override_options: ['debug=true', 'optimization=2', 'b_lto=false'],
)

test('leaks in bindings', sandbox,
  args: ['--', tool_python.full_path(), tool_runner, 'test_leaks_in_bindings'],
  depends: [tool_built, leaks_vala],
  suite: 'tool',
  timeout: 300,
)

newer_python = run_command(files('../../../scripts/install-pygobject'), '--where', check: true)
if newer_python.stdout() == ''
  test('leaks on a newer PyGObject', find_program('sh'),
    args: ['-c', 'echo "SKIP: it needs: scripts/install-pygobject"; exit 77'],
    suite: 'versions',
  )
  subdir_done()
endif

test('leaks on a newer PyGObject', sandbox,
  args: ['--', tool_python.full_path(), tool_runner, 'test_leaks_in_bindings'],
  env: {'TEST_PYTHON': newer_python.stdout().strip()},
  depends: [tool_built, leaks_vala],
  suite: 'versions',
  timeout: 300,
)
