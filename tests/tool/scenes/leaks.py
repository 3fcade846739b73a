"""What Python's handlers keep alive. usage: leaks.py SCENE [faulty]"""

import ctypes
import functools
import sys
import weakref
from collections.abc import Callable
from typing import Any

from gi.repository import Gio, GObject  # type: ignore[import]

FAULTY = sys.argv[2:] == ["faulty"]
settings = Gio.SimpleAction.new("settings", None)
shown: list[Any] = []


class Window(Gio.SimpleActionGroup):  # type: ignore[misc]
    """It owns its button in C, where Python's collector cannot see that."""

    def __init__(self) -> None:
        super().__init__()
        self.button = Gio.SimpleAction.new("button", None)
        self.add_action(self.button)

    def on_activate(self, *_: object) -> None:
        pass


class Page:
    def __init__(self) -> None:
        self.id = settings.connect("activate", self.on_activate)  # py-page-held

    def on_activate(self, *_: object) -> None:
        pass


def connect_lambda(window: Window) -> None:
    target: Any = window if FAULTY else weakref.proxy(window)
    window.button.connect("activate", lambda *_: target.on_activate())  # py-lambda-holds


def lambda_holds_window() -> None:
    for _ in range(7):
        connect_lambda(Window())


def windows_own_buttons_as_data() -> None:
    """As GTK attaches groups of actions. One of the lists of data has no room for more."""
    gobject = ctypes.CDLL("libgobject-2.0.so.0")
    for others in range(9):
        window, button = Window(), Gio.SimpleAction.new("button", None)
        owner = ctypes.c_void_p(hash(window))
        for other in range(others):
            gobject.g_object_set_data(owner, b"other %d" % other, ctypes.c_void_p(1))
        gobject.g_object_ref(ctypes.c_void_p(hash(button)))
        gobject.g_object_set_data_full(owner, b"button", ctypes.c_void_p(hash(button)),
                                       gobject.g_object_unref)
        button.connect("activate", print, window if FAULTY else None)  # py-data-holds
    shown.append(window)  # ctypes leaves its last addresses in freed memory.


def partial_holds_window() -> None:
    window = Window()
    window.button.connect("activate", functools.partial(print, [window]))  # py-partial-holds
    if not FAULTY:
        shown.append(window)


def collector_sees_the_cycle() -> None:
    for _ in range(40):
        window = Window()
        window.connect("action-added", window.on_activate)
        window.model = GObject.Object()
        window.model.connect("notify", window.on_activate)


def settings_hold_pages() -> None:
    shown.extend(Page() for _ in range(150))
    for _ in range(3):
        page = Page()
        if not FAULTY:
            settings.disconnect(page.id)


def pages_are_shown_until_the_end() -> None:
    shown.extend(Page() for _ in range(40))
    shown.clear()


def rows_hold_their_controllers() -> None:
    for _ in range(150):
        shown.append(Window())
        shown[-1].button.connect("activate", Page().on_activate)


def serve(row: object) -> Callable[..., object]:
    return lambda *_: row


def lambdas_pile_up() -> None:
    for _ in range(150):
        row: list[int] = []
        settings.connect("activate", serve(row))  # py-piles-up
        if not FAULTY:
            shown.append(row)


globals()[sys.argv[1]]()
