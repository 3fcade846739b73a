"""A correct program. Once a subinterpreter has existed, PyGILState_Check() is always true."""

import importlib

GObject = importlib.import_module("gi.repository.GObject")
interpreters = importlib.import_module("_xxsubinterpreters")

interpreters.destroy(interpreters.create())
# An introspected call, which releases the interpreter's lock.
GObject.signal_connect_closure(GObject.Object(), "notify", lambda *_: None, False)
print("done")
