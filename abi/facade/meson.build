facade_sources = files(
  'accumulators.cpp',
  'checks.cpp',
  'connection.cpp',
  'control.cpp',
  'emission.cpp',
  'handlers.cpp',
  'hooks.cpp',
  'lifecycle.cpp',
  'lookup.cpp',
  'registration.cpp',
)
