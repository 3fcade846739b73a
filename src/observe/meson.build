observe_args = ['-fno-exceptions', '-fno-rtti', '-fasynchronous-unwind-tables']
observe_deps = [gobject_dep, threads_dep]
foreach headers_only : [libdw_dep, ffi_dep]
  observe_deps += headers_only.partial_dependency(compile_args: true)
endforeach
observe_runtime = cpp.get_supported_link_arguments('-static-libstdc++')
if observe_runtime.length() != 0
  observe_args += '-DGSIGNAL_HAS_PRIVATE_RUNTIME'
endif
observe_options = ['unity=on', 'unity_size=100']

# One library for each part, so that a change compiles only its own part again.
observe_parts = {
  'core': files(
    'capture/ffi_closure.cpp',
    'capture/frame_rule.cpp',
    'capture/instance_name.cpp',
    'capture/instance_probe.cpp',
    'capture/libraries.cpp',
    'capture/raw_stack.cpp',
    'capture/recorder.cpp',
    'capture/types.cpp',
    'capture/unwind.cpp',
    'runtime/dispatcher.cpp',
    'runtime/ending.cpp',
    'runtime/findings.cpp',
    'runtime/main_loop.cpp',
    'runtime/other_tools.cpp',
    'runtime/runtime.cpp',
    'runtime/signal_groups.cpp',
    'state/data_table.cpp',
    'state/handler_data.cpp',
    'state/live_handlers.cpp',
    'state/local_variable.cpp',
    'state/open_emissions.cpp',
    'state/twins.cpp',
  ),
  'languages': files(
    'languages/gjs.cpp',
    'languages/gjs_frames.cpp',
    'languages/gjs_functions.cpp',
    'languages/python.cpp',
    'languages/python_call.cpp',
    'languages/python_frames.cpp',
    'languages/python_objects.cpp',
    'languages/typed.cpp',
  ),
  'heap': files(
    'heap/briefing.cpp',
    'heap/chain.cpp',
    'heap/components.cpp',
    'heap/gjs_graph.cpp',
    'heap/held_objects.cpp',
    'heap/leaks.cpp',
    'heap/links.cpp',
    'heap/malloc_blocks.cpp',
    'heap/memory_map.cpp',
    'heap/native_graph.cpp',
    'heap/own_memory.cpp',
    'heap/ownership.cpp',
    'heap/piles.cpp',
    'heap/process_copy.cpp',
    'heap/python_exit.cpp',
    'heap/python_graph.cpp',
    'heap/report.cpp',
  ),
  'collectors': files(
    'collectors/census.cpp',
    'collectors/coverage.cpp',
    'collectors/leak_requests.cpp',
    'collectors/profile.cpp',
    'collectors/skips.cpp',
    'collectors/stalls.cpp',
    'collectors/trace.cpp',
    'collectors/trace_writer.cpp',
    'collectors/unused.cpp',
    'collectors/values.cpp',
  ),
}
check_sources = files('checks/known_details.cpp', 'checks/thread_affinity.cpp')
foreach kind : finding_kinds
  check_sources += files('checks' / kind + '.cpp')
endforeach
observe_parts += {'checks': check_sources}

observe_libs = [protocol_lib]
foreach name, sources : observe_parts
  observe_libs += static_library('gsignal-observe-' + name, sources,
    cpp_args: observe_args,
    include_directories: private_include,
    dependencies: observe_deps,
    gnu_symbol_visibility: 'hidden',
    override_options: observe_options,
    pic: true,
  )
endforeach

# The module carries a private C++ runtime, so that it does not choose one for the program.
observe_module = shared_module('gsignal-observe', 'runtime/module.cpp',
  name_prefix: '',
  cpp_args: observe_args,
  include_directories: private_include,
  link_with: observe_libs,
  link_args: [
    '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
    '-Wl,--gc-sections',
    observe_runtime,
  ],
  link_depends: 'exports.map',
  dependencies: observe_deps,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gsignal',
)

# It is in every process that the command starts, so it needs nothing but the C library.
interpose_module = shared_module('gsignal-interpose',
  'interpose/dispositions.cpp',
  'interpose/free.cpp',
  'interpose/hooks.cpp',
  'interpose/launch.cpp',
  'interpose/poll.cpp',
  'interpose/wait.cpp',
  'interpose/signal_group.cpp',
  name_prefix: '',
  cpp_args: observe_args,
  include_directories: private_include,
  link_language: 'c',
  dependencies: dependency('dl'),
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gsignal',
)
