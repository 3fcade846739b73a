subdir('facade')
subdir('additions')

startup_sources = files(
  'observer_module.cpp',
  'options.cpp',
  'routes.cpp',
  'startup.cpp',
  'stubs.S',
)

export_map = files('exports.map')
library_link_args = [
  '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  '-Wl,--as-needed',
  # Once attached, libgobject jumps into the library, so it must never be unloaded.
  '-Wl,-z,nodelete',
]
# A sanitizer's runtime may be left for the program to supply.
if get_option('b_sanitize') == 'none'
  library_link_args += '-Wl,-z,defs'
endif

gsignal_lib = shared_library('gsignal', startup_sources, facade_sources, addition_sources,
  cpp_args: core_args,
  include_directories: [public_include, private_include],
  link_whole: [core_lib, gdb_layout_lib],
  link_language: 'c',
  link_args: library_link_args,
  link_depends: export_map,
  dependencies: [core_deps, dependency('dl')],
  gnu_symbol_visibility: 'hidden',
  override_options: core_options,
  version: meson.project_version(),
  install: true,
)
gsignal_dep = declare_dependency(
  link_with: gsignal_lib,
  # The library must be loaded even if the program calls none of its functions.
  link_args: '-Wl,--push-state,--no-as-needed,@0@,--pop-state'.format(gsignal_lib.full_path()),
  include_directories: public_include,
  dependencies: gobject_dep,
)
