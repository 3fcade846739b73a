"""Reads the engine's signals, handlers and emissions, by the table that layout.cpp puts in the library."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import gdb  # type: ignore[import]

from .memory import Memory
from .names import Names

SECTION = "gsignal_layout"
EMITTING_FUNCTIONS = 4
TRAITS = ["swapped", "form", "after", "signal", "state", "detail"]
SWAP_DATA_BIT = 29  # Of a GClosure's first word.


@dataclass
class Handler:
    id: int
    signal: str
    blocks: int
    is_after: bool
    is_swapped: bool
    code: int
    data: int
    has_object: bool = False
    closure: int = 0  # If it has no C callback. The code is then its marshaller.


@dataclass
class Emission:
    state: range  # Where the engine keeps it.
    instance: int
    signal_id: int
    detail: int
    stack_position: int  # It may be left from an earlier emission.


class Engine:
    """It is good for one stop of the inferior."""

    def __init__(self) -> None:
        self.memory = memory = Memory()
        library = memory.library_with(SECTION)
        if library is None:
            raise gdb.GdbError("libgsignal is not loaded.")
        self.library = library
        *self.emitting_functions, entries, size = memory.words(memory.section(library, SECTION).start,
                                                               EMITTING_FUNCTIONS + 2)
        words = memory.words(entries, 3 * size)
        self._layout = {memory.text(name): address + number
                        for name, address, number in zip(words[::3], words[1::3], words[2::3])}

    def _word(self, base: int, member: str) -> int:
        return self.memory.word(base + self._layout[member])

    def _uint(self, base: int, member: str) -> int:
        return self.memory.uint(base + self._layout[member])

    @cached_property
    def _signals(self) -> dict[int, int]:
        """Their addresses, by id."""
        table = self._word(self._layout["signals"], "signals.table")
        if not table:
            raise gdb.GdbError("The engine has not attached, so the signals are GLib's own.")
        homes = 1 << self._layout["signals.hash_bits"] - self._uint(table, "signal_table.shift")
        slots = self.memory.words(self._word(table, "signal_table.slots"), homes + self._layout["signals.spare_slots"])
        signals = (self._word(slot, "signal_slot.signal") for slot in slots if slot)
        return {self._uint(signal, "signal.id"): signal for signal in signals}

    @cached_property
    def names(self) -> Names:
        signal = self._signals[min(self._signals)]
        return Names(self.memory, self._uint(signal, "signal.name_quark"), self._word(signal, "signal.name"))

    def signal_name(self, signal_id: int, detail: int) -> str:
        signal = self._signals.get(signal_id)
        name = self.memory.text(self._word(signal, "signal.name")) if signal else f"<signal {signal_id}>"
        return f"{name}::{self.names.quark(detail)}" if detail else name

    def _records(self) -> Iterator[int]:
        """Going through all of them spares the helpers the engine's hash function."""
        for index in range(self._layout["shards.count"]):
            shard = self._layout["shards"] + index * self._layout["shard.size"]
            for slot in self.memory.words(*self.memory.words(shard + self._layout["shard.slots"], 2)):
                if slot:
                    yield slot & ~self._layout["slot.tag_bits"]

    def _traits(self, handler: int) -> dict[str, int]:
        (word,) = self.memory.values("Q", handler + self._layout["handler.traits"], 1)
        bits = [self._layout[f"traits.{name}"] for name in TRAITS] + [64]
        return {name: word % (1 << end) >> begin for name, begin, end in zip(TRAITS, bits, bits[1:])}

    def handlers_of(self, instance: int) -> list[Handler]:
        """In the order of their connection."""
        record = next((record for record in self._records() if self._word(record, "record.instance") == instance), 0)
        if not record:
            return []
        places = [record + self._layout["record.only_handler"]]
        if not any(self._traits(places[0]).values()):  # There is an array in its place.
            first = self._word(record, "record.handlers")
            places = [first + index * self._layout["handler.size"]
                      for index in range(self._uint(record, "record.handler_count"))]
        connected = self._layout["state.active"], self._layout["state.blocked"]
        return [self._handler_at(place) for place in places if self._traits(place)["state"] in connected]

    def _handler_at(self, place: int) -> Handler:
        traits = self._traits(place)
        (word,) = self.memory.values("Q", place + self._layout["handler.blocks_and_id"], 1)
        handler_id, blocks = divmod(word, 1 << 64 - self._layout["handler.id_bits"])
        handler = Handler(handler_id, self.signal_name(traits["signal"], traits["detail"]), blocks,
                          bool(traits["after"]), bool(traits["swapped"]), self._word(place, "handler.callback"),
                          self._word(place, "handler.data"), traits["form"] == self._layout["form.object"])
        if traits["form"] == self._layout["form.closure"]:
            # It has the signal's marshaller in place of a callback. A closure with that one is a GCClosure.
            closure, marshal = handler.data, self._word(handler.data, "closure.marshal")
            handler.data = self._word(closure, "closure.data")
            handler.is_swapped = bool(self.memory.uint(closure) >> SWAP_DATA_BIT & 1)
            if marshal == handler.code:
                handler.code = self._word(closure, "closure.callback")
            else:
                handler.code, handler.closure = marshal, closure
        return handler

    def _linked(self, item: int, link: str) -> Iterator[int]:
        seen = set()  # The memory of a program that has crashed may hold anything.
        while item and item not in seen:
            seen.add(item)
            yield item
            item = self._word(item, link)

    def emissions(self) -> list[Emission]:
        """Those of all threads. Each thread's are together, from the innermost."""
        return [Emission(range(state, state + self._layout["emission.size"]),
                         self._word(state, "emission.instance"), self._uint(state, "emission.signal"),
                         self._uint(state, "emission.detail"), self._word(state, "emission.stack_position"))
                for thread in self._linked(self.memory.word(self._layout["threads"]), "thread.next")
                for state in self._linked(self._word(thread, "thread.newest_emission"), "emission.older")
                if self._word(state, "emission.record")]
