"""The scenes of flows.c in Python: flows.py SCENE [faulty]."""

# PyGObject has no type information.
# mypy: allow-subclassing-any

import sys
import threading
from collections.abc import Callable

import gi  # type: ignore[import]
from gi.repository import Gio, GLib, GObject  # type: ignore[import]

FAULTY = len(sys.argv) > 2


class Store(GObject.Object):
    __gsignals__ = {"added": (GObject.SignalFlags.RUN_FIRST, None, ())}
    level = GObject.Property(type=int)


class Sidebar:
    def on_added(self, *_: object) -> None:
        pass

    def on_added_anywhere(self, *_: object) -> None:
        GLib.idle_add(self.on_added)


def run_loop() -> None:
    while GLib.MainContext.default().iteration(False):
        pass


def on_worker(work: Callable[[], object]) -> None:
    worker = threading.Thread(target=work if FAULTY else lambda: GLib.idle_add(work))
    worker.start()
    worker.join()
    run_loop()


def twice() -> None:
    store, sidebar = Store(), Sidebar()
    for view in (sidebar, sidebar if FAULTY else Sidebar()):
        store.connect("added", view.on_added)  # py-twice
    store.emit("added")


def loop() -> None:
    def on_level(store: Store, _: object) -> None:
        if store.level < (1000 if FAULTY else 10):
            store.level += 1

    store = Store()
    store.connect("notify::level", on_level)  # py-loop
    store.level = 1


def thread() -> None:
    def add() -> None:
        store.emit("added")  # py-thread

    store, sidebar = Store(), Sidebar()
    store.connect("added", sidebar.on_added_anywhere)
    store.connect("added", sidebar.on_added)
    GLib.idle_add(add)
    run_loop()
    on_worker(add)


def detail() -> None:
    settings = Gio.Settings.new("org.gtk.gtk4.Settings.FileChooser")
    key = "show_hidden" if FAULTY else "show-hidden"
    settings.connect(f"changed::{key}", print)  # py-detail


def gtk3() -> None:
    gi.require_version("Gtk", "3.0")
    from gi.repository import Gtk

    def update() -> None:
        label.set_text("done")  # py-widget
        rows.append(["done"])  # py-rows

    label, rows, box = Gtk.Label(), Gtk.ListStore(str), Gtk.Box()
    box.add(label)
    box.add(Gtk.TreeView(model=rows))
    box.show_all()
    on_worker(update)


globals()[sys.argv[1]]()
