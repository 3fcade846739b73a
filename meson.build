project('gsignal-cxx', 'c', 'cpp',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['cpp_std=c++20', 'buildtype=debugoptimized', 'warning_level=2', 'b_ndebug=true'],
)

fs = import('fs')
cpp = meson.get_compiler('cpp')

# Attaching relies on how glibc's loader and threads behave, and has been tried on no other.
if not cpp.has_header_symbol('sys/single_threaded.h', '__libc_single_threaded')
  error('libgsignal needs Linux with glibc 2.32 or later. It does not build on musl.')
endif

glib_minimum = '2.74'
gobject_dep = dependency('gobject-2.0', version: '>= ' + glib_minimum)
ffi_dep = dependency('libffi')
threads_dep = dependency('threads')

public_include = include_directories('include')
private_include = include_directories('.', 'src')

subdir('src')
subdir('abi')
subdir('packaging')
subdir('bindings')

tool_option = get_option('tool').disable_auto_if(meson.is_subproject())
libdw_dep = dependency('libdw', required: tool_option)
tool_libraries = [libdw_dep]
foreach name : ['libelf', 'capstone', 'fmt', 'nlohmann_json']
  tool_libraries += dependency(name, required: tool_option)
endforeach
# Only its header is needed to build: the command loads the library when there is a use for it.
debuginfod_dep = dependency('libdebuginfod', required: tool_option)
has_tool = debuginfod_dep.found()
foreach library : tool_libraries
  has_tool = has_tool and library.found()
endforeach
if has_tool
  subdir('src/protocol')
  subdir('src/observe')
  subdir('src/tool')
endif

gtest_dep = dependency('gtest', main: true,
  required: get_option('tests').disable_auto_if(meson.is_subproject()))
if gtest_dep.found()
  subdir('tests')
endif

if get_option('benchmarks').enabled()
  subdir('tests/bench')
endif
