"""Build SIZE GTK 3 widgets from Python, connect methods to them, use them and destroy them."""

import sys

import gi  # type: ignore[import]

gi.require_version("Gtk", "3.0")
from gi.repository import Gtk  # type: ignore[import]  # noqa: E402

WIDGETS_IN_ROW, ROWS_IN_WINDOW = 4, 25


class Row:
    calls = 0

    def __init__(self, rows: Gtk.Box) -> None:
        box, label, check, button = Gtk.Box(), Gtk.Label(), Gtk.CheckButton(), Gtk.Button()
        for widget in (label, check, button):
            box.add(widget)
        rows.add(box)
        label.connect("notify::label", self.count)
        check.connect("toggled", self.count)
        button.connect("clicked", self.count)
        box.connect("destroy", self.count)
        label.set_text("Label")
        check.set_active(True)
        button.clicked()

    def count(self, *_: object) -> None:
        Row.calls += 1


def main(size: int) -> None:
    windows = max(1, size // (WIDGETS_IN_ROW * ROWS_IN_WINDOW))
    for _ in range(windows):
        window, rows = Gtk.Window(), Gtk.Box()
        window.add(rows)
        for _ in range(ROWS_IN_WINDOW):
            Row(rows)
        rows.show_all()
        window.destroy()
    if Row.calls != windows * ROWS_IN_WINDOW * WIDGETS_IN_ROW:
        sys.exit(f"expected one call for each widget, but had {Row.calls}")


main(int(sys.argv[-1]))
