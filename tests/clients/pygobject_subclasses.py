"""Signals that are defined, accumulated and overridden in Python."""

# PyGObject has no type information.
# mypy: allow-subclassing-any, allow-untyped-decorators

import unittest
from collections.abc import Callable
from typing import Any

from gi.repository import Gio, GObject  # type: ignore[import]

Flags = GObject.SignalFlags
calls: list[object] = []


def add_up(_hint: object, total: int, value: int, limit: int) -> tuple[bool, int]:
    return total + value < limit, total + value


class Door(GObject.Object):
    __gsignals__: dict[str, object] = {
        "opened": (Flags.RUN_FIRST, None, (int, float, str, object, GObject.Object)),
        "knocked": (Flags.RUN_LAST | Flags.DETAILED, str, (str,)),
        "weighed": (Flags.RUN_LAST, int, (), add_up, 10),
        "asked": (Flags.RUN_LAST, bool, (), GObject.signal_accumulator_true_handled),
    }
    width = GObject.Property(type=int)

    def do_opened(self, *_: object) -> None:
        calls.append("Door.opened")

    def do_knocked(self, visitor: str) -> str:
        calls.append("Door.knocked")
        return f"come in, {visitor}"

    @GObject.Signal(flags=Flags.RUN_LAST | Flags.NO_RECURSE)
    def swung(self) -> None:
        calls.append("Door.swung")


class LockedDoor(Door):
    __gsignals__ = {"knocked": "override"}

    def do_knocked(self, visitor: str) -> str:
        calls.append("LockedDoor.knocked")
        return f"not '{Door.do_knocked(self, visitor)}'"


class Gatekeeper(Gio.DBusAuthObserver):
    """Overrides a signal of a C class, whose own handler allows everything."""

    __gsignals__ = {"allow-mechanism": "override"}

    def do_allow_mechanism(self, mechanism: str) -> bool:
        calls.append(mechanism)
        return mechanism != "ANONYMOUS" and bool(self.chain(mechanism))


def record(name: object, result: object = None) -> Callable[..., object]:
    def handler(*_: object) -> object:
        calls.append(name)
        return result

    return handler


class Subclasses(unittest.TestCase):
    def setUp(self) -> None:
        calls.clear()
        self.door = Door()

    def test_a_signal_can_be_queried(self) -> None:
        query = GObject.signal_query("knocked", LockedDoor)
        self.assertEqual(query.itype, Door.__gtype__)
        self.assertEqual(query.return_type, GObject.TYPE_STRING)
        self.assertEqual(query.param_types, (GObject.TYPE_STRING,))
        self.assertCountEqual(
            GObject.signal_list_names(Door), ["opened", "knocked", "weighed", "asked", "swung"]
        )

    def test_arguments_arrive_after_a_run_first_class_handler(self) -> None:
        arguments = (-7, 2.5, "naïve", {"any": "object"}, Door())
        self.door.connect("opened", lambda _, *received: calls.append(received))
        self.door.emit("opened", *arguments)
        self.assertEqual(calls, ["Door.opened", arguments])

    def test_a_detail_selects_handlers_and_the_class_handler_gives_the_result(self) -> None:
        self.door.connect("knocked::front", record("front", "a"))
        self.door.connect("knocked::back", record("back", "b"))
        self.assertEqual(self.door.emit("knocked::back", "Ada"), "come in, Ada")
        self.assertEqual(calls, ["back", "Door.knocked"])

    def test_an_accumulator_in_python_adds_up_and_stops(self) -> None:
        for weight in (4, 7, 100):
            self.door.connect("weighed", record(weight, weight))
        self.assertEqual(self.door.emit("weighed"), 11)
        self.assertEqual(calls, [4, 7])

    def test_the_first_handler_to_return_true_ends_the_emission(self) -> None:
        for name, handled in (("no", False), ("yes", True), ("late", True)):
            self.door.connect("asked", record(name, handled))
        self.assertTrue(self.door.emit("asked"))
        self.assertEqual(calls, ["no", "yes"])

    def test_a_stopped_emission_skips_the_class_handler(self) -> None:
        self.door.connect("swung", record("before"))
        self.door.connect("swung", lambda door: door.stop_emission_by_name("swung"))
        self.door.emit("swung")
        self.assertEqual(calls, ["before"])

    def test_a_no_recurse_signal_restarts(self) -> None:
        def swing_again(door: Any) -> None:
            calls.append("handler")
            if len(calls) == 1:
                door.emit("swung")
                calls.append("returned")

        self.door.connect("swung", swing_again)
        self.door.emit("swung")
        self.assertEqual(calls, ["handler", "returned", "handler", "Door.swung"])

    def test_an_override_replaces_the_class_handler_of_the_subclass_alone(self) -> None:
        self.assertEqual(LockedDoor().emit("knocked", "Bo"), "not 'come in, Bo'")
        self.assertEqual(self.door.emit("knocked", "Bo"), "come in, Bo")
        self.assertEqual(calls, ["LockedDoor.knocked", "Door.knocked", "Door.knocked"])

    def test_an_override_chains_up_to_a_class_handler_in_c(self) -> None:
        self.assertTrue(Gatekeeper().allow_mechanism("EXTERNAL"))
        self.assertFalse(Gatekeeper().allow_mechanism("ANONYMOUS"))
        self.assertEqual(calls, ["EXTERNAL", "ANONYMOUS"])

    def test_a_hook_hears_every_instance_until_it_is_removed(self) -> None:
        hook = GObject.add_emission_hook(Door, "swung", record("hook", True))
        self.door.emit("swung")
        LockedDoor().emit("swung")
        GObject.remove_emission_hook(Door, "swung", hook)
        self.door.emit("swung")
        self.assertEqual(calls, ["hook", "Door.swung", "hook", "Door.swung", "Door.swung"])

    def test_a_property_defined_in_python_notifies(self) -> None:
        self.door.connect("notify::width", lambda door, _: calls.append(door.width))
        self.door.width = 80
        self.assertEqual(calls, [80])


if __name__ == "__main__":
    unittest.main()
