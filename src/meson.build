# The core needs no C++ runtime, and calls GLib without a detour through the PLT.
core_args = [
  '-fno-exceptions',
  '-fno-rtti',
  '-fno-threadsafe-statics',
  '-fno-plt',
  # Merging two 32-bit loads into a vector stalls on the stores that have just written them.
  '-fno-tree-vectorize',
  '-fno-tree-slp-vectorize',
  # An emission is a few short functions, whose speed otherwise changes with where each begins.
  '-falign-functions=64',
  '-fasynchronous-unwind-tables',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
]
# Clang's gnu::flatten inlines one level of calls, and the emission needs them all.
if cpp.get_id() == 'clang'
  core_args += ['-mllvm', '-inline-threshold=1000']
endif
core_deps = [gobject_dep, ffi_dep, threads_dep]
# As one translation unit the core compiles several times faster, and calls are inlined across files.
core_options = ['unity=on', 'unity_size=100']

# A parent project's options reach its subprojects, but nobody links this library to be slow.
if meson.is_subproject()
  core_options += 'cpp_std=c++20'
  core_options += get_option('optimization') == '3' ? [] : ['optimization=2']
  core_args += '-DNDEBUG'
endif

subdir('host')
subdir('gdb')

core_sources = files(
  'base/biased_lock.cpp',
  'base/fork_gate.cpp',
  'base/futex.cpp',
  'base/process_barrier.cpp',
  'base/spin_lock.cpp',
  'marshal/arguments.cpp',
  'marshal/call_plan.cpp',
  'marshal/callee.cpp',
  'marshal/closures.cpp',
  'marshal/held_value.cpp',
  'marshal/result.cpp',
  'marshal/slot_closure.cpp',
  'marshal/value_type.cpp',
  'registry/hooks.cpp',
  'registry/names.cpp',
  'registry/registry.cpp',
  'registry/resolution.cpp',
  'registry/signal.cpp',
  'handlers/access.cpp',
  'handlers/calls.cpp',
  'handlers/connect.cpp',
  'handlers/disposal.cpp',
  'handlers/emitting_thread.cpp',
  'handlers/handler.cpp',
  'handlers/handler_list.cpp',
  'handlers/list_index.cpp',
  'handlers/matching.cpp',
  'handlers/record.cpp',
  'handlers/record_slots.cpp',
  'handlers/record_stock.cpp',
  'handlers/record_table.cpp',
  'handlers/removal.cpp',
  'handlers/store.cpp',
  'handlers/watch.cpp',
  'emission/control.cpp',
  'emission/emit.cpp',
  'emission/emit_values.cpp',
  'emission/hook_stage.cpp',
  'emission/invocation.cpp',
  'emission/no_recurse.cpp',
)

core_lib = static_library('gsignal-core', core_sources, host_sources,
  cpp_args: core_args,
  include_directories: private_include,
  dependencies: core_deps,
  gnu_symbol_visibility: 'hidden',
  override_options: core_options,
  pic: true,
)
core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: private_include,
  dependencies: core_deps,
)
