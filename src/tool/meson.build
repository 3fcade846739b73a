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

subdir('render/page')

# One library for each folder, so that a change compiles only its own folder again.
tool_parts = {
  'base': files(
    'base/files.cpp',
    'base/progress.cpp',
    'base/spelling.cpp',
    'base/text.cpp',
  ),
  'model': files(
    'model/columns.cpp',
    'model/facts.cpp',
    'model/names.cpp',
    'model/storage.cpp',
  ),
  'symbols': files(
    'symbols/binary.cpp',
    'symbols/builder_files.cpp',
    'symbols/debug_info.cpp',
    'symbols/debuginfod.cpp',
    'symbols/demangle.cpp',
    'symbols/dereference.cpp',
    'symbols/layout.cpp',
    'symbols/library_frames.cpp',
    'symbols/machine_code.cpp',
    'symbols/prototype.cpp',
    'symbols/resolver.cpp',
    'symbols/thunks.cpp',
    'symbols/x86.cpp',
    'symbols/sandboxes.cpp',
    'symbols/source_text.cpp',
  ),
  'analyses': files(
    'analyses/authorship.cpp',
    'analyses/baseline.cpp',
    'analyses/call_tree.cpp',
    'analyses/causes.cpp',
    'analyses/census.cpp',
    'analyses/costs.cpp',
    'analyses/coverage.cpp',
    'analyses/filter.cpp',
    'analyses/judge.cpp',
    'analyses/listed_calls.cpp',
    'analyses/origin.cpp',
    'analyses/profile_lists.cpp',
    'analyses/suppressions.cpp',
    'analyses/trace_sieve.cpp',
  ),
  'render': files(
    'render/census_text.cpp',
    'render/coverage_text.cpp',
    'render/finding_text.cpp',
    'render/graph.cpp',
    'render/inspection_text.cpp',
    'render/miss_text.cpp',
    'render/profile_lists_text.cpp',
    'render/profile_text.cpp',
    'render/report.cpp',
    'render/trace_events.cpp',
    'render/trace_text.cpp',
  ),
  'json': files(
    'render/census_json.cpp',
    'render/census_page.cpp',
    'render/check_page.cpp',
    'render/findings_json.cpp',
    'render/inspection_json.cpp',
    'render/json_parts.cpp',
    'render/page.cpp',
    'render/profile_json.cpp',
    'render/profile_page.cpp',
    'render/trace_json.cpp',
  ),
  'process': files(
    'process/census_taker.cpp',
    'process/importer.cpp',
    'process/last_levels.cpp',
    'process/inspector.cpp',
    'process/launches.cpp',
    'process/leak_request.cpp',
    'process/own_glib.cpp',
    'process/procfs.cpp',
    'process/profile_reader.cpp',
    'process/program.cpp',
    'process/reader.cpp',
    'process/session.cpp',
    'process/signal_relay.cpp',
    'process/trace_reader.cpp',
  ),
  'cli': files(
    'cli/census.cpp',
    'cli/check.cpp',
    'cli/help.cpp',
    'cli/inspect.cpp',
    'cli/option_table.cpp',
    'cli/options.cpp',
    'cli/pipeline.cpp',
    'cli/profile.cpp',
    'cli/replay.cpp',
    'cli/supervise.cpp',
    'cli/trace.cpp',
  ),
}
finding_sources = files('findings/advice.cpp', 'findings/data_use.cpp', 'findings/kind.cpp')
foreach kind : finding_kinds
  finding_sources += files('findings' / kind + '.cpp')
endforeach
finding_sources += files('findings/leak_chain.cpp')
tool_parts += {'findings': finding_sources}

tool_deps = tool_libraries + [dependency('glib-2.0'), dependency('dl'), threads_dep]
tool_libs = [protocol_lib]
foreach name, sources : tool_parts
  # Only these see every row of a large recording. The rest spend their time in libdw, and
  # optimizing them would double the time to build.
  speed = name in ['base', 'model', 'analyses', 'process'] ? '1' : '0'
  tool_libs += static_library('gsignal-tool-' + name, sources,
    cpp_args: [
      '-DGSIGNAL_BINDIR_TO_LIBDIR="@0@"'.format(bindir_to_libdir),
      '-DGSIGNAL_RELEASE="@0@"'.format(meson.project_version()),
      get_option('debug') ? '-g1' : [],
    ],
    include_directories: private_include,
    dependencies: tool_deps,
    override_options: ['optimization=' + speed, 'debug=false', 'unity=on', 'unity_size=100'],
  )
endforeach
tool_dep = declare_dependency(
  link_with: tool_libs,
  include_directories: private_include,
  dependencies: tool_deps,
)

gsignal_command = executable('gsignal', 'cli/main.cpp', dependencies: tool_dep, install: true)

install_man('gsignal.1')
install_data('completion.bash',
  rename: 'gsignal',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
