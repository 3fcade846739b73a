# How other builds find the library: pkg-config, CMake, and Meson's dependency().

libdir = get_option('libdir')
includedir = get_option('includedir')

libdir_to_prefix = get_option('prefix')
if not fs.is_absolute(libdir)
  libdir_to_prefix = '.'
  foreach _ : libdir.strip('/').split('/')
    libdir_to_prefix = libdir_to_prefix == '.' ? '..' : libdir_to_prefix / '..'
  endforeach
endif

package = {
  'version': meson.project_version(),
  'major': meson.project_version().split('.')[0],
  'glib_minimum': glib_minimum,
  'pointer_size': cpp.sizeof('void*'),
  'includedir': includedir,
  'libdir_to_prefix': libdir_to_prefix,
}

# The linker and the loader search /usr by themselves. Any other prefix is found from the place of
# the .pc file, so that it can be moved, and is recorded in the program, so that it runs as it is.
in_system = get_option('prefix') == '/usr'
configure_file(
  input: '../gsignal-cxx.pc.in',
  output: 'gsignal-cxx.pc',
  configuration: package + {
    'prefix': in_system ? '/usr' : '${pcfiledir}/..' / libdir_to_prefix,
    'libdir': '${prefix}' / libdir,
    'includedir': '${prefix}' / includedir,
    'search_flags': in_system ? '' : '-Wl,-L${libdir} -Wl,-rpath,${libdir}',
  },
  install_dir: libdir / 'pkgconfig',
)

foreach name : ['gsignal-cxx-config.cmake', 'gsignal-cxx-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: package,
    format: 'cmake@',
    install_dir: libdir / 'cmake' / 'gsignal-cxx',
  )
endforeach

install_subdir('../include/gsignal', install_dir: includedir)

meson.override_dependency('gsignal-cxx', gsignal_dep)
