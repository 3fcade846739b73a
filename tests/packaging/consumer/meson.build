# A C-only project with default options. The tests copy it out of the checkout.
project('consumer', 'c')

gsignal = dependency('gsignal-cxx', version: '>= 0.1')
executable('silent', 'silent.c', dependencies: gsignal)
executable('hello', 'hello.c', dependencies: gsignal)
