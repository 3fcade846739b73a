gdb_layout_lib = static_library('gsignal-gdb-layout', 'layout.cpp',
  cpp_args: [core_args, '-fno-access-control', '-Wno-invalid-offsetof'],
  include_directories: private_include,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  override_options: core_options,
  pic: true,
)

# gdb looks for the script under the whole path of the library.
gdb_directory = (get_option('datadir') / 'gdb' / 'auto-load'
  / (get_option('prefix') / get_option('libdir')).strip('/'))
install_data('gsignal-gdb.py',
  rename: 'libgsignal.so.@0@-gdb.py'.format(meson.project_version()),
  install_dir: gdb_directory,
)
install_data(
  'gsignal_gdb/__init__.py',
  'gsignal_gdb/commands.py',
  'gsignal_gdb/engine.py',
  'gsignal_gdb/frames.py',
  'gsignal_gdb/memory.py',
  'gsignal_gdb/names.py',
  install_dir: gdb_directory / 'gsignal_gdb',
)
