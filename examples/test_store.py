"""A pytest with a spy and a mark: gsignal check -- pytest -p pytest_gsignal test_store.py"""

import gi  # type: ignore[import]
import pytest

gi.require_version("Gsignal", "0")
from gi.repository import Gio, GLib, GObject, Gsignal  # type: ignore[import]


def test_says_where_an_item_was_added() -> None:
    store = Gio.ListStore()
    spy = Gsignal.Spy.new(store, "items-changed")
    GLib.idle_add(store.append, GObject.Object())

    assert spy.wait(1, 5 * GLib.USEC_PER_SEC)
    assert spy.get_arguments(0) == [0, 0, 1]


@pytest.mark.no_handlers_left
def test_is_left_without_handlers() -> None:
    store = Gio.ListStore()
    handler = store.connect("items-changed", print)
    assert [h.id for h in Gsignal.list_handlers(store)] == [handler]
    store.disconnect(handler)
