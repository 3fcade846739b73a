# scripts/bench builds and runs these. Only Google Benchmark is required: the script names any other
# program that it needs and does not find.
benchmark_dep = dependency('benchmark')

marshallers = import('gnome').genmarshal('marshallers',
  sources: 'rows/marshallers.list',
  prefix: 'bench_marshal',
  valist_marshallers: true,
)

workload_dep = declare_dependency(
  link_with: static_library('bench-workload', 'rows/workload.cpp', 'rows/subject.cpp', marshallers,
    include_directories: private_include,
    dependencies: [benchmark_dep, gobject_dep, threads_dep],
    c_args: '-Wno-unused-parameter',  # The generated marshallers have one.
    pic: false,
  ),
  include_directories: private_include,
  dependencies: [benchmark_dep, gobject_dep, threads_dep],
)

executable('bench-glib',
  'rows/connection.cpp', 'rows/emission.cpp', 'rows/main.cpp', 'rows/memory.cpp', 'rows/threads.cpp',
  dependencies: workload_dep,
)

executable('bench-lambda', 'rows/lambda.cpp', dependencies: [workload_dep, gsignal_dep])

optional = {'required': false, 'disabler': true, 'include_type': 'system'}

executable('bench-peers', 'rows/peers.cpp',
  cpp_args: ['-DQT_NO_KEYWORDS', '-fPIC'],
  dependencies: [
    workload_dep,
    dependency('sigc++-3.0', kwargs: optional),
    dependency('Qt5Core', kwargs: optional),
    dependency('boost', kwargs: optional),
  ],
)

executable('bench-startup', 'programs/startup.c', dependencies: gobject_dep)
executable('bench-contention', 'programs/contention.c', dependencies: [gobject_dep, threads_dep])
executable('bench-gstreamer', 'programs/gstreamer.c',
  dependencies: dependency('gstreamer-1.0', version: '>= 1.20', kwargs: optional),
)
executable('bench-gtk', 'programs/gtk.c', dependencies: dependency('gtk+-3.0', kwargs: optional))
executable('bench-gtk4', 'programs/gtk4.c', dependencies: dependency('gtk4', kwargs: optional))
