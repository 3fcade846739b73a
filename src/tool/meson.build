# The way from bindir to libdir, with which the command finds its library in a prefix that has moved.
bindir_parts = (get_option('prefix') / get_option('bindir')).strip('/').split('/')
libdir_parts = (get_option('prefix') / get_option('libdir')).strip('/').split('/')
way_up = []
way_down = []
foreach index : range(bindir_parts.length() + libdir_parts.length())
  bin_part = bindir_parts.get(index, '')
  lib_part = libdir_parts.get(index, '')
  if bin_part != lib_part or way_up + way_down != []
    way_up += bin_part != '' ? ['..'] : []
    way_down += lib_part != '' ? [lib_part] : []
  endif
endforeach
bindir_to_libdir = way_up + way_down != [] ? '/'.join(way_up + way_down) : '.'

# CLI11 and nlohmann-json are slow to compile, and much slower to optimize. Each has one file here.
formats_lib = static_library('gsignal-formats', 'json.cpp', 'options.cpp',
  cpp_args: '-DGSIGNAL_RELEASE="@0@"'.format(meson.project_version()),
  include_directories: private_include,
  dependencies: [cli11_dep, json_dep],
  override_options: ['optimization=0', 'debug=false'],
)

gsignal_command = executable('gsignal',
  'binary.cpp',
  'census.cpp',
  'check.cpp',
  'debug_info.cpp',
  'files.cpp',
  'finding.cpp',
  'graph.cpp',
  'main.cpp',
  'names.cpp',
  'profile.cpp',
  'program.cpp',
  'prototype.cpp',
  'report.cpp',
  'resolver.cpp',
  'session.cpp',
  'signature.cpp',
  'suppressions.cpp',
  'text.cpp',
  'trace.cpp',
  cpp_args: '-DGSIGNAL_BINDIR_TO_LIBDIR="@0@"'.format(bindir_to_libdir),
  include_directories: private_include,
  link_with: [formats_lib, ledger_lib],
  dependencies: [libdw_dep, dependency('libelf'), threads_dep],
  # It spends its time in libdw, and optimizing further doubles the time to build it.
  override_options: ['optimization=1', 'unity=on', 'unity_size=30'],
  install: true,
)

install_man('gsignal.1')
install_data('completion.bash',
  rename: 'gsignal',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
