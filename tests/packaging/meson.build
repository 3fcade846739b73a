# Each of these builds the project anew, outside the checkout.
foreach route : ['debian', 'tarball', 'subproject']
  test(route, find_program('python3'),
    args: ['-B', files('test_@0@.py'.format(route))],
    suite: 'packaging',
    priority: 1,
    timeout: 1200,
  )
endforeach
