# The core needs no C++ runtime, and calls GLib without a detour through the PLT.
core_args = [
  '-fno-exceptions',
  '-fno-rtti',
  '-fno-threadsafe-statics',
  '-fno-plt',
  '-fasynchronous-unwind-tables',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
]
core_deps = [gobject_dep, ffi_dep, threads_dep]

subdir('host')

core_sources = files(
  'base/empty.cpp',
)

core_lib = static_library('gsignal-core', core_sources, host_sources,
  cpp_args: core_args,
  include_directories: private_include,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: private_include,
  dependencies: core_deps,
)
