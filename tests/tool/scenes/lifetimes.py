"""Scenes of things that end too soon, or never: lifetimes.py SCENE [faulty]."""

import os
import sys

from gi.repository import Gio, GLib  # type: ignore[import]

FAULTY = "faulty" in sys.argv


def give_up() -> None:
    if FAULTY:
        os.abort()  # python-aborted


def handler_aborts() -> None:
    action = Gio.SimpleAction(name="save")

    def on_enabled(*_arguments: object) -> None:
        give_up()

    def on_activate(*_arguments: object) -> None:
        action.set_enabled(False)  # python-inner-emitted

    action.connect("notify::enabled", on_enabled)  # python-inner-connected
    action.connect("activate", on_activate)
    action.activate(None)  # python-outer-emitted


class View(Gio.Cancellable):  # type: ignore[misc]
    def on_activate(self, *_arguments: object) -> None:
        self.reset()


def view_is_destroyed() -> None:
    action = Gio.SimpleAction(name="save")
    view = View()
    handler = action.connect("activate", view.on_activate)  # python-still-on
    view.run_dispose()  # python-destroyed
    if not FAULTY:
        action.disconnect(handler)
    action.activate(None)


def extra_argument_is_destroyed() -> None:
    action = Gio.SimpleAction(name="save")
    view = View()
    handler = action.connect("activate", lambda _action, _value, target: target.reset(), view)
    view.run_dispose()
    if not FAULTY:
        action.disconnect(handler)
    action.activate(None)


def request_is_cancelled() -> None:
    cancellable = Gio.Cancellable()

    def finish() -> None:
        cancellable.disconnect(handler)  # python-waits

    def on_cancelled(*_arguments: object) -> None:
        if FAULTY:
            finish()
        else:
            GLib.idle_add(finish)

    handler = cancellable.connect(on_cancelled)
    cancellable.cancel()
    GLib.MainContext.default().iteration(False)


globals()[sys.argv[1]]()
