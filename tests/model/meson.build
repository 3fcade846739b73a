foreach model : ['locks', 'store']
  test(model, find_program('check.py'), args: model, protocol: 'tap', suite: 'model', timeout: 600)
endforeach
