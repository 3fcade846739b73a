addition_sources = files(
  'version.cpp',
)
if facade_sources.length() == 0
  addition_sources = []
endif
