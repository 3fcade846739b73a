host_sources = files(
  'attach.cpp',
  'class_lock.cpp',
  'image.cpp',
  'jump.cpp',
  'library.cpp',
  'page_copy.cpp',
  'probe.cpp',
  'redirection.cpp',
  'self_test.cpp',
)
