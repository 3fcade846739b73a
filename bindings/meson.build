# The additions for other languages: the GIR and its typelib, the Vala API and the pytest plugin.

# The scanner runs a program that is linked to the library.
introspection_option = get_option('introspection').disable_auto_if(
  meson.is_subproject() or meson.is_cross_build() or get_option('b_sanitize') != 'none')
has_introspection = (dependency('gobject-introspection-1.0', required: introspection_option).found()
  and find_program('g-ir-scanner', required: introspection_option).found())
vapigen = find_program('vapigen', required: introspection_option)
has_vapi = has_introspection and vapigen.found()
if not has_introspection
  subdir_done()
endif

gsignal_gir = import('gnome').generate_gir(gsignal_lib,
  sources: files(
    '../include/gsignal/c/bindings.h',
    '../include/gsignal/c/mark.h',
    '../include/gsignal/c/spy.h',
    '../include/gsignal/gsignal.h',
  ),
  namespace: 'Gsignal',
  nsversion: '0',
  identifier_prefix: 'Gsignal',
  symbol_prefix: 'gsignal',
  header: 'gsignal/gsignal.h',
  includes: 'GObject-2.0',
  export_packages: 'gsignal-cxx',
  fatal_warnings: get_option('werror'),
  install: true,
)

if has_vapi
  # Named as the pkg-config file is, so that `valac --pkg` also links the library. This is not
  # gnome.generate_vapi(), which gives no target for a test to depend on.
  gsignal_vapi = custom_target(
    input: gsignal_gir[0],
    output: 'gsignal-cxx.vapi',
    command: [vapigen, '--quiet', '--library=gsignal-cxx', '--directory=@OUTDIR@',
      '--metadatadir=' + meson.current_source_dir(), '@INPUT@'],
    depend_files: 'Gsignal-0.metadata',
    install: true,
    install_dir: get_option('datadir') / 'vala' / 'vapi',
  )
endif

install_data('pytest_gsignal.py', install_dir: get_option('datadir') / 'gsignal' / 'python')
