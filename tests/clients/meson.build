# Real toolkits and bindings. No client is linked to libgsignal: each runs on stock, then preloaded.
run_client = [files('run_client.py'), gsignal_lib]
client_args = ['-Wno-unused-parameter', '-DGLIB_DISABLE_DEPRECATION_WARNINGS']

# Each client's command, which stays empty when something that it needs is missing.
clients = {}

foreach name, client : {
  'gtk2': ['gtk2_signals.c', 'gtk+-2.0'],
  'gstreamer': ['gstreamer_pipelines.c', 'gstreamer-1.0'],
  'glibmm': ['glibmm_signals.cpp', 'giomm-2.4'],
}
  toolkit = dependency(client[1], required: false, include_type: 'system')
  clients += {name: []}
  if toolkit.found()
    program = executable(name + '-client', client[0],
      c_args: client_args,
      cpp_args: client_args,
      dependencies: toolkit,
      override_options: ['optimization=0', 'debug=false'],
    )
    clients += {name: run_client + program}
  endif
endforeach

clients += {'vala': []}
valac = find_program('valac', required: false)
if valac.found()
  vala_c = custom_target(
    input: 'vala_signals.vala',
    output: 'vala_signals.c',
    command: [valac, '--ccode', '--basedir', meson.current_source_dir(), '--directory', '@OUTDIR@', '@INPUT@'],
  )
  clients += {'vala': run_client + executable('vala-client', vala_c, c_args: '-w', dependencies: gobject_dep)}
endif

# The distribution's PyGObject belongs to its own Python, which need not be the first in PATH.
clients += {'pygobject-handlers': [], 'pygobject-subclasses': []}
foreach candidate : ['python3', '/usr/bin/python3']
  gi_python = find_program(candidate, required: false)
  if gi_python.found() and run_command(gi_python, '-c', 'import gi', check: false).returncode() == 0
    foreach script : ['handlers', 'subclasses']
      command = run_client + gi_python.full_path() + files('pygobject_' + script + '.py')
      clients += {'pygobject-' + script: command}
    endforeach
    break
  endif
endforeach

clients += {'widget-factory': []}
gtk3 = dependency('gtk+-3.0', required: false, include_type: 'system')
if (gtk3.found()
    and find_program('gtk3-widget-factory', required: false).found()
    and find_program('xdotool', required: false).found())
  probe = shared_module('widget-factory-probe', 'widget_factory_probe.c', dependencies: gtk3)
  clients += {'widget-factory': [files('widget_factory.py'), gsignal_lib, probe]}
endif

foreach name, command : clients
  if command.length() > 0
    test(name, sandbox, args: ['--', command], suite: 'clients', timeout: 240)
  else
    reason = 'SKIP: the @0@ client needs: scripts/install-packages clients'.format(name)
    test(name, find_program('sh'), args: ['-c', 'echo "$0"; exit 77', reason], suite: 'clients')
  endif
endforeach
