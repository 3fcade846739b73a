addition_sources = files(
  'errors.cpp',
  'mailbox.cpp',
  'queued.cpp',
  'search.cpp',
  'version.cpp',
  'wait.cpp',
)
