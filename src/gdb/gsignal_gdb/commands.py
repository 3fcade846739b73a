"""The command `gsignal handlers`."""

import os

import gdb  # type: ignore[import]

from .engine import Engine, Handler
from .memory import printable


def name_of_code(address: int) -> str:
    symbol: str = gdb.execute(f"info symbol {address:#x}", to_string=True)
    name, in_section, _ = symbol.partition(" in section ")
    line = gdb.find_pc_line(address)
    if not in_section:
        name = f"{address:#x}"
    if line.symtab is not None:
        return f"{name} at {os.path.basename(line.symtab.filename)}:{line.line}"
    library = gdb.solib_name(address)
    return f"{name} in {os.path.basename(library)}" if library else name


def describe(engine: Engine, handler: Handler) -> str:
    code = printable(name_of_code(handler.code))
    parts = [f"closure {handler.closure:#x} marshalled by {code}" if handler.closure else code,
             f"object {handler.data:#x} [{engine.names.type_of(handler.data)}]" if handler.has_object
             else f"data {handler.data:#x}"]
    parts += ["after"] * handler.is_after + ["swapped"] * handler.is_swapped
    if handler.blocks:
        parts.append(f"blocked {count_of(handler.blocks, 'time')}")
    return ", ".join(parts)


def count_of(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def address_of(expression: str) -> int:
    value = gdb.parse_and_eval(expression)
    is_instance = value.type.strip_typedefs().code == gdb.TYPE_CODE_STRUCT
    return int(value.address if is_instance and value.address is not None else value)


def list_handlers(expression: str) -> None:
    engine = Engine()
    instance = address_of(expression)
    try:
        type_name = engine.names.type_of(instance)
    except (gdb.MemoryError, OverflowError):
        type_name = None
    # The handlers of an instance that has been overwritten are still worth seeing.
    handlers = engine.handlers_of(instance)
    if type_name is None and not handlers:
        raise gdb.GdbError(f"There is no instance at {instance:#x}.")
    gdb.write(f"{instance:#x} [{type_name or 'damaged'}] has {count_of(len(handlers), 'handler')}\n")
    width = max((len(str(handler.id)) for handler in handlers), default=0)
    signal = None
    for handler in sorted(handlers, key=lambda handler: (handler.signal, handler.is_after)):
        if handler.signal != signal:
            signal = handler.signal
            gdb.write(f"  {signal}\n")
        gdb.write(f"    id {handler.id:<{width}}  {describe(engine, handler)}\n")


class Prefix(gdb.Command):  # type: ignore[misc]
    """Look at GObject signals in a program that runs on libgsignal."""


class Handlers(gdb.Command):  # type: ignore[misc]
    """List the handlers of an instance, by signal.
Usage: gsignal handlers EXPRESSION

EXPRESSION is a pointer to the instance, or its address. Each handler is shown with its
id, callback, data and block count. Nothing is called, so it works in a core file."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not argument.strip():
            raise gdb.GdbError("Usage: gsignal handlers EXPRESSION")
        try:
            list_handlers(argument)
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


def register() -> None:
    Prefix("gsignal", gdb.COMMAND_DATA, gdb.COMPLETE_NONE, True)
    Handlers("gsignal handlers", gdb.COMMAND_DATA, gdb.COMPLETE_EXPRESSION)
