subdir('facade')
subdir('additions')

gsignal_lib = shared_library('gsignal', facade_sources, addition_sources,
  cpp_args: core_args,
  include_directories: [public_include, private_include],
  link_whole: core_lib,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)
gsignal_dep = declare_dependency(
  link_with: gsignal_lib,
  include_directories: public_include,
  dependencies: gobject_dep,
)
