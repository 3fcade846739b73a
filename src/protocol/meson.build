protocol_lib = static_library('gsignal-protocol', 'shared_file.cpp',
  include_directories: private_include,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

finding_kinds = []
foreach line : fs.read('kinds.def').split('\n')
  if line.startswith('GSIGNAL_KIND(')
    finding_kinds += line.split('(')[1].split(')')[0]
  endif
endforeach
