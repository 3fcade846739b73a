# A library that passed every call to GLib would pass every test, so attaching is required.
linked_env = {'GSIGNAL_MODE': 'require'}
preloaded_env = linked_env + {'LD_PRELOAD': gsignal_lib.full_path()}

subdir('support')
subdir('reports')

subdir('unit')
subdir('model')
subdir('conformance')
subdir('attach')
subdir('differential')
# The rest run other projects' programs, or need libraries that a cross build lacks.
if meson.is_cross_build()
  subdir_done()
endif
subdir('stress')
subdir('cost')
subdir('clients')
subdir('api')
subdir('tool')
subdir('packaging')
