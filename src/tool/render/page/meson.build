# uplot has two files of the npm package uplot 1.6.32, unchanged. Each page carries its licence.
page_script = '/*\n' + fs.read('uplot/LICENSE') + '*/\n'
foreach name : ['uplot/uPlot.iife.min', 'dom', 'findings', 'table', 'flame', 'plot', 'main']
  page_script += fs.read(name + '.js')
endforeach

configure_file(
  input: 'assets.hpp.in',
  output: 'assets.hpp',
  configuration: {'STYLE': fs.read('uplot/uPlot.min.css') + fs.read('page.css'), 'SCRIPT': page_script},
)
