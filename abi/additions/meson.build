addition_sources = files()
