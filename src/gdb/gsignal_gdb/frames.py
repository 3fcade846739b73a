"""A frame filter that folds the engine's frames of each emission into one line.

The arguments of those frames are optimized out, and a stripped library has not even their names. But
the engine keeps a record of each open emission, and the frames that run it hold its address.
"""

import bisect
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import gdb  # type: ignore[import]
from gdb.FrameDecorator import FrameDecorator  # type: ignore[import]

from .engine import Emission, Engine

Decorator = Any

# What stands between the engine and a handler that it does not call directly.
MARSHALLER = re.compile(r"_?g_closure_invoke|_?g_cclosure_marshal_|g_type_\w+_meta_marshal|ffi_call")
# The start of an .eh_frame_hdr whose table has pairs of 32-bit offsets, as every linker writes it.
INDEX_HEADER = (1, 0x1B, 0x03, 0x3B)


class EmissionFrame(FrameDecorator):  # type: ignore[misc]
    def __init__(self, outermost: Decorator, title: str) -> None:
        super().__init__(outermost)
        self._title = title

    def function(self) -> str:
        return self._title

    def _nothing(self) -> None:
        return None

    filename = line = frame_args = frame_locals = _nothing


def code_of(decorator: Decorator) -> int:
    """An address within the frame's function: a return address may lie past its end."""
    frame = decorator.inferior_frame()
    callee = frame.newer()
    while callee is not None and callee.type() == gdb.INLINE_FRAME:
        callee = callee.newer()
    return int(frame.pc()) - (callee is not None and callee.type() != gdb.SIGTRAMP_FRAME)


def library_of(decorator: Decorator) -> str:
    return (gdb.solib_name(decorator.inferior_frame().pc()) or "").rpartition("/")[2]


def is_marshaller(decorator: Decorator) -> bool:
    """A function of GObject that has no name is taken for one, if the engine has called it."""
    name, library = decorator.inferior_frame().name(), library_of(decorator)
    return library.startswith("libffi.") or (library.startswith("libgobject-")
                                             and (name is None or MARSHALLER.match(name) is not None))


class Folder:
    """Folds one backtrace."""

    def __init__(self) -> None:
        self._engine = Engine()
        self._unseen = self._engine.emissions()

    @cached_property
    def _function_starts(self) -> list[int]:
        memory = self._engine.memory
        index = memory.section(self._engine.library, ".eh_frame_hdr").start
        if not index or memory.values("B", index, 4) != INDEX_HEADER:
            return []
        return [index + offset for offset in memory.values("i", index + 12, 2 * memory.uint(index + 8))[::2]]

    def begins_emission(self, decorator: Decorator) -> bool:
        if decorator.inferior_frame().type() != gdb.NORMAL_FRAME:
            return False
        after = bisect.bisect(self._function_starts, code_of(decorator))
        return after != 0 and self._function_starts[after - 1] in self._engine.emitting_functions

    def _take_emission(self, run: list[Decorator]) -> Emission | None:
        innermost, caller = run[0].inferior_frame(), run[-1].inferior_frame().older()
        if caller is None:
            return None
        stack = range(int(innermost.read_register("sp")), int(caller.read_register("sp")))
        held = {word for _, word in self._engine.memory.words_in(stack)}
        for register in innermost.architecture().registers("general"):
            value = innermost.read_register(register)
            if not value.is_optimized_out and value.type.code in (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_PTR):
                held.add(int(value))
        # Other functions of the engine may have saved the registers of an emission around them.
        # g_signal_emitv() may leave no frame, but it always notes its place on the stack.
        is_emitting = self.begins_emission(run[-1])
        for emission in self._unseen:
            if (is_emitting or emission.stack_position == stack.stop) and not held.isdisjoint(emission.state):
                self._unseen.remove(emission)
                return emission
        return None

    def fold(self, marshallers: list[Decorator], run: list[Decorator]) -> list[Decorator]:
        """Frames that it cannot account for stay as they are."""
        try:
            emission = self._take_emission(run)
            if emission is not None:
                signal = self._engine.signal_name(emission.signal_id, emission.detail)
                return [EmissionFrame(run[-1], f"<emit signal {signal} on instance {self._label(emission.instance)}>")]
        except (gdb.error, gdb.GdbError):
            pass
        return marshallers + run

    def _label(self, instance: int) -> str:
        try:
            return f"{instance:#x} [{self._engine.names.type_of(instance)}]"
        except gdb.MemoryError:  # It has been freed, which may be just why the program crashed.
            return f"{instance:#x}"


class Filter:
    name = "gsignal"
    priority = 110  # Before GLib's, which would take some of the same frames.
    enabled = True

    def filter(self, frames: Iterable[Decorator]) -> Iterator[Decorator]:
        folder: Folder | None = None
        marshallers: list[Decorator] = []
        run: list[Decorator] = []  # Of the engine's frames, from the innermost.
        frames = iter(frames)
        for frame in frames:
            if library_of(frame).startswith("libgsignal.so"):
                try:
                    folder = folder or Folder()
                except (gdb.error, gdb.GdbError):
                    yield from [*marshallers, frame]
                    yield from frames
                    return
                run.append(frame)
                # A handler that emits in a tail call leaves no frame between two emissions.
                if folder.begins_emission(frame):
                    yield from folder.fold(marshallers, run)
                    marshallers, run = [], []
                continue
            if folder is not None and run:
                yield from folder.fold(marshallers, run)
                marshallers, run = [], []
            # The frame in which the program has stopped always stays.
            if frame.inferior_frame().newer() is not None and is_marshaller(frame):
                marshallers.append(frame)
            else:
                yield from [*marshallers, frame]
                marshallers = []
        yield from marshallers + run


def register() -> None:
    (gdb.current_objfile() or gdb).frame_filters[Filter.name] = Filter()
