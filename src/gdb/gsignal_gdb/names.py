"""The names of quarks and types, which GLib keeps in private tables.

Without debug information those have no symbols. So each is recognized among its library's variables
by an entry that is known beforehand. Where that fails, a number stands for the name.
"""

from collections.abc import Callable
from functools import cached_property

import gdb  # type: ignore[import]

from .memory import Memory

# From gtype.h. Each fundamental type is four times its index, and any other is an address.
FUNDAMENTAL_SHIFT = 2
LAST_FUNDAMENTAL = 255 << FUNDAMENTAL_SHIFT
KNOWN_FUNDAMENTALS = {19: "GParam", 20: "GObject", 21: "GVariant"}
# How far into the record of a type its name may lie.
NAME_OFFSETS = range(0, 64, 4)


def holds(test: Callable[[], bool]) -> bool:
    try:
        return test()
    except (gdb.error, OverflowError):
        return False


class Names:
    def __init__(self, memory: Memory, known_quark: int, its_text: int) -> None:
        self._memory = memory
        self._known = known_quark, its_text

    def quark(self, quark: int) -> str:
        try:
            return self._text_of(quark)
        except (gdb.error, LookupError):
            return f"<quark {quark}>"

    def type_of(self, instance: int) -> str:
        """Raises gdb.MemoryError if there is no instance."""
        gtype = self._memory.word(self._memory.word(instance))
        try:
            if self._types is None:
                raise LookupError
            table, name_offset = self._types
            node = gtype if gtype > LAST_FUNDAMENTAL else self._entry(table, gtype >> FUNDAMENTAL_SHIFT)
            return self._text_of(self._memory.uint(node + name_offset))
        except (gdb.error, LookupError):
            return f"type {gtype:#x}"

    def _entry(self, table: int, index: int) -> int:
        return self._memory.word(table + index * self._memory.word_size)

    def _text_of(self, quark: int) -> str:
        if self._quarks is None:
            raise LookupError
        return self._memory.text(self._entry(self._quarks, quark))

    @cached_property
    def _quarks(self) -> int | None:
        """The array of their texts."""
        quark, text = self._known
        variables = self._memory.words_in(self._memory.section("/libglib-2.0.so", ".bss"))
        return next((array for _, array in variables
                     if array and holds(lambda: self._entry(array, quark) == text)), None)

    @cached_property
    def _types(self) -> tuple[int, int] | None:
        """The array of the fundamental types' records, and where a record has its name's quark."""
        def fits(table: int, offset: int) -> bool:
            return all(self._text_of(self._memory.uint(self._entry(table, index) + offset)) == name
                       for index, name in KNOWN_FUNDAMENTALS.items())

        size = self._memory.word_size
        variables = dict(self._memory.words_in(self._memory.section("/libgobject-2.0.so", ".bss")))
        # The first entry, that of G_TYPE_INVALID, is null.
        tables = (table for table, first in variables.items()
                  if first == 0 and all(variables.get(table + index * size) for index in KNOWN_FUNDAMENTALS))
        return next(((table, offset) for table in tables for offset in NAME_OFFSETS
                     if holds(lambda: fits(table, offset))), None)
