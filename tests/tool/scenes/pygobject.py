"""Python's ways to connect, emit and go wrong: pygobject.py SCENE [faulty]."""

# PyGObject has no type information.
# mypy: allow-subclassing-any, allow-untyped-decorators

import functools
import importlib
import sys
import threading
from collections.abc import Callable
from typing import Any

import gi  # type: ignore[import]
from gi.repository import Gio, GObject  # type: ignore[import]

FAULTY = len(sys.argv) > 2
Handler = Callable[..., None]


class Store(GObject.Object):
    __gsignals__ = {"row-added": (GObject.SignalFlags.RUN_LAST, None, (str,))}

    def do_row_added(self, title: str) -> None:  # py-do-method
        pass


class SortedStore(Store):
    pass


class Job(Gio.Cancellable):
    def do_cancelled(self) -> None:  # py-virtual
        pass


def traced(function: Handler) -> Handler:
    @functools.wraps(function)
    def wrapper(*arguments: object) -> None:
        function(*arguments)
    return wrapper


def without_instance(function: Handler) -> Handler:
    def wrapper(*arguments: object, **keywords: object) -> None:
        function(*arguments[1:], **keywords)
    return wrapper


def one(store: Store) -> None:
    pass


def two(store: Store, title: str) -> None:  # py-two
    pass


def three(first: object, second: object, third: object) -> None:  # py-three
    pass


def spare(first: object, second: object, third: object) -> None:
    pass


def optional(store: Store, title: str = "") -> None:
    pass


def keyword(*_: object, colour: str) -> None:
    pass


class View:
    def __call__(self, store: Store, title: str) -> None:  # py-call
        pass

    def größe(self, store: Store, title: str) -> None:  # py-method
        pass


def callables() -> None:
    store = SortedStore()
    for handler in (functools.partial(three, 1), traced(traced(two)), View(), View().größe,
                    lambda *_: None):  # py-lambda
        store.connect("row-added", handler)
    store.emit("row-added", "")

    def on_cancelled(*_: object) -> None:  # py-cancellable
        pass
    job = Job()
    job.connect(on_cancelled)
    job.cancel()


def parameters() -> None:
    """Each row has a handler with its extra arguments that fits, and one that does not."""
    rows: list[tuple[tuple[Any, ...], tuple[Any, ...]]] = [
        ((two,), (one,)),
        ((three, 1), (two, 1)),
        ((optional,), (optional, 1)),
        ((View().größe,), (View.größe,)),
        ((View(),), (View(), 1)),
        ((functools.partial(three, 1),), (functools.partial(three, 1, 2),)),
        ((functools.partial(three, third=1),), (functools.partial(spare, first=1),)),
        ((functools.partial(keyword, colour=""),), (keyword,)),
        ((without_instance(one),), (traced(lambda: None),)),
    ]
    for row in rows:
        store = Store()
        store.connect("row-added", *row[FAULTY])  # py-misfit
        store.emit("row-added", "")


def library_method() -> None:
    job = Gio.Cancellable()
    unfit = (lambda *_: job.get_fd(), job.get_fd)[FAULTY]
    job.connect_after("cancelled", unfit)  # py-library-method
    job.connect_after("cancelled", Gio.Cancellable.is_cancelled)
    job.cancel()


def array_and_length() -> None:
    def on_open(application: object, files: object, count: int, hint: str) -> None:
        print(count)
    application = Gio.Application(flags=Gio.ApplicationFlags.HANDLES_OPEN)
    application.connect("open", on_open)
    application.register()
    application.open([Gio.File.new_for_path("a")], "")


def twice() -> None:
    store = Store()
    handler = GObject.signal_connect_closure(store, "row-added", two, False)  # py-connected
    store.disconnect(handler)  # py-removed
    if FAULTY:
        GObject.signal_handler_disconnect(store, handler)  # py-again


def died() -> None:
    action = Gio.SimpleAction.new("save")
    handler = action.connect("activate", lambda *_: None)
    if FAULTY:
        action.run_dispose()  # py-disposed
    action.disconnect(handler)


def worker() -> None:
    def add() -> None:
        store.emit("row-added", "")  # py-emitted
    store = SortedStore()
    thread = threading.Thread(target=add if FAULTY else None)
    thread.start()
    thread.join()
    add()


def pile() -> None:
    def watch(view: View) -> None:
        store.connect("row-added", lambda *arguments: view(*arguments))  # py-piled
    store = Store()
    views = [View() for _ in range(40)]
    for view in views:
        watch(views[0] if FAULTY else view)


def unrest() -> None:
    """Threads connect without the GIL, beside another interpreter, while the process exits."""
    def churn() -> None:
        action = Gio.SimpleAction.new("save")
        while True:
            handler = traced(lambda *_: None)
            action.disconnect(GObject.signal_connect_closure(action, "activate", handler, False))
            rounds.release()
    name = "_interpreters" if sys.version_info >= (3, 13) else "_xxsubinterpreters"
    interpreters = importlib.import_module(name)
    interpreters.destroy(interpreters.create())
    rounds = threading.Semaphore(0)
    for _ in range(3):
        threading.Thread(target=churn, daemon=True).start()
    for _ in range(300):
        rounds.acquire()
    print("done")


def template(version: str) -> None:
    gi.require_version("Gtk", version)
    gtk = importlib.import_module("gi.repository.Gtk")
    text = """<interface><template class="Save" parent="GtkButton">
              <signal name="clicked" handler="on_clicked"/></template></interface>"""

    @gtk.Template(string=text)
    class Save(gtk.Button):  # type: ignore[name-defined]
        __gtype_name__ = "Save"

        @gtk.Template.Callback()  # py-template
        def on_clicked(self, button: object) -> None:
            pass

    def on_built(button: object, event: object) -> None:  # py-built
        pass

    Save().emit("clicked")  # py-instantiated
    text = """<interface><object class="GtkButton" id="button">
              <signal name="clicked" handler="on_built"/></object></interface>"""
    handlers = {"on_built": on_built if FAULTY else one}
    builder = gtk.Builder(handlers) if version == "4.0" else gtk.Builder()
    builder.add_from_string(text)  # py-built-4
    if version == "3.0":
        builder.connect_signals(handlers)  # py-built-3


def gtk3() -> None:
    template("3.0")


def gtk4() -> None:
    template("4.0")


globals()[sys.argv[1]]()
