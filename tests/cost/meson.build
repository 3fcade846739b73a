# A sanitizer changes both costs, and valgrind cannot run under qemu.
if get_option('b_sanitize') != 'none' or meson.is_cross_build()
  subdir_done()
endif

cost = executable('cost', 'instructions.cpp', 'main.cpp', 'memory.cpp', 'population.cpp', 'shape.cpp',
  dependencies: gobject_dep,
  override_options: ['optimization=1', 'unity=on', 'unity_size=100'],
)
compare_costs = find_program('compare.py')

# The newest GLib is the fastest, and gets shapes of its own.
foreach kind : ['instructions', 'memory']
  test(kind + ' against stock', compare_costs, args: [kind, cost, gsignal_lib],
    protocol: 'tap', suite: 'cost', timeout: 3600)
  test(kind + ' against stock GLib ' + glib_versions[-1], on_glib_version,
    args: [glib_versions[-1], '--', compare_costs.full_path(), kind, cost, gsignal_lib, '--seed', '1000'],
    protocol: 'tap', suite: ['cost', 'versions'], timeout: 3600)
endforeach
