facade_sources = files()
