host_sources = files(
  'attach.cpp',
  'image.cpp',
  'jump.cpp',
  'library.cpp',
  'probe.cpp',
  'redirection.cpp',
)
