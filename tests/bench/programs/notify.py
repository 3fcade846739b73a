"""Set a property from Python SIZE times, and hear each change in a handler."""

import sys

from gi.repository import GObject  # type: ignore[import]


class Dial(GObject.Object):  # type: ignore[misc]
    level = GObject.Property(type=int)


def main(size: int) -> None:
    heard: list[int] = []
    dial = Dial()
    dial.connect("notify::level", lambda dial, _: heard.append(dial.level))
    for level in range(size):
        dial.level = level
    if heard != list(range(size)):
        sys.exit(f"expected {size} notifications in order, but heard {len(heard)}")


main(int(sys.argv[-1]))
