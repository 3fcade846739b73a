"""The inferior's memory, and the sections of its libraries."""

import re
import struct
from collections.abc import Iterator

import gdb  # type: ignore[import]


class Memory:
    """It is good for one stop of the inferior. A read that fails raises gdb.MemoryError."""

    def __init__(self) -> None:
        self.word_size: int = gdb.lookup_type("char").pointer().sizeof
        rows = re.findall(r"(0x\w+) - (0x\w+) is (\S+) in (.+)", gdb.execute("info files", to_string=True))
        self._sections = [(path, name, range(int(begin, 16), int(end, 16))) for begin, end, name, path in rows]

    def library_with(self, section: str) -> str | None:
        return next((path for path, name, _ in self._sections if name == section), None)

    def section(self, library: str, section: str) -> range:
        """Empty if no library has that in its path."""
        return next((span for path, name, span in self._sections if name == section and library in path), range(0))

    def values(self, code: str, address: int, count: int) -> tuple[int, ...]:
        # The engine attaches on little-endian machines only.
        layout = struct.Struct(f"<{count}{code}")
        return layout.unpack(gdb.selected_inferior().read_memory(address, layout.size)) if count else ()

    def words(self, address: int, count: int) -> tuple[int, ...]:
        return self.values("Q" if self.word_size == 8 else "I", address, count)

    def words_in(self, span: range) -> Iterator[tuple[int, int]]:
        """Each aligned word, after its address."""
        first = span.start + -span.start % self.word_size
        count = max(0, span.stop - first) // self.word_size
        return zip(range(first, span.stop, self.word_size), self.words(first, count))

    def word(self, address: int) -> int:
        return self.words(address, 1)[0]

    def uint(self, address: int) -> int:
        return self.values("I", address, 1)[0]

    def text(self, address: int) -> str:
        """Without anything that a terminal would act on."""
        text: str = gdb.Value(address).cast(gdb.lookup_type("char").pointer()).string("utf-8", "backslashreplace")
        return printable(text)


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else "".join(f"\\x{byte:02x}" for byte in c.encode()) for c in text)
