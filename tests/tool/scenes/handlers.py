"""Python handlers, with or without faults: handlers.py [faulty]."""

# PyGObject has no type information.
# mypy: allow-subclassing-any

import sys

from gi.repository import GObject  # type: ignore[import]

FAULTY = len(sys.argv) > 1


class Model(GObject.Object):
    __gtype_name__ = "Model"
    __gsignals__ = {"changed": (GObject.SignalFlags.RUN_LAST, None, ())}
    font_size = GObject.Property(type=int)


class View:
    def on_changed(self, *_: object) -> None:  # method
        pass


model = Model()
views = [View() for _ in range(40)]
for view in views:
    model.connect("changed", (views[0] if FAULTY else view).on_changed)  # methods-piled
model.connect("notify::font_size" if FAULTY else "notify::font-size", lambda *_: None)
model.emit("changed")
