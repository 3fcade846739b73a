"""PyGObject connects, blocks, notifies and disconnects on classes written in C."""

import gc
import threading
import unittest
import weakref
from typing import Any

from gi.repository import Gio, GLib, GObject  # type: ignore[import]


class Handlers(unittest.TestCase):
    def setUp(self) -> None:
        self.action = Gio.SimpleAction.new("open", GLib.VariantType("s"))
        self.calls: list[object] = []

    def listen(self, _action: object, value: Any, *extra: object) -> None:
        self.calls.append((value.unpack(), *extra))

    def activate(self, text: str) -> None:
        self.action.activate(GLib.Variant("s", text))

    def test_handlers_get_their_arguments_in_connection_order(self) -> None:
        self.action.connect_after("activate", self.listen, "after")
        self.action.connect("activate", self.listen, "first", 1)
        self.action.connect("activate", self.listen)
        self.activate("a")
        self.assertEqual(self.calls, [("a", "first", 1), ("a",), ("a", "after")])

    def test_a_blocked_handler_waits_for_the_last_unblock(self) -> None:
        handler = self.action.connect("activate", self.listen)
        with self.action.handler_block(handler):
            self.action.handler_block_by_func(self.listen)
            self.activate("blocked twice")
        self.activate("blocked once")
        self.action.handler_unblock_by_func(self.listen)
        self.activate("heard")
        self.assertEqual(self.calls, [("heard",)])

    def test_a_disconnected_handler_is_not_called(self) -> None:
        handler = self.action.connect("activate", self.listen, "by id")
        self.activate("a")
        self.action.disconnect(handler)
        self.assertFalse(self.action.handler_is_connected(handler))
        self.action.connect("activate", self.listen, "by function")
        self.activate("b")
        self.assertEqual(self.action.disconnect_by_func(self.listen), 1)
        self.activate("c")
        self.assertEqual(self.calls, [("a", "by id"), ("b", "by function")])

    def test_notify_reaches_only_the_handlers_of_that_property(self) -> None:
        for signal in ("notify", "notify::enabled", "notify::state"):
            self.action.connect(signal, lambda _, spec, s=signal: self.calls.append((s, spec.name)))
        self.action.props.enabled = False
        self.assertEqual(self.calls, [("notify", "enabled"), ("notify::enabled", "enabled")])

    def test_frozen_notifications_arrive_once_at_the_thaw(self) -> None:
        self.action.connect("notify::enabled", lambda a, _: self.calls.append(a.props.enabled))
        with self.action.freeze_notify():
            for enabled in (False, True, False):
                self.action.props.enabled = enabled
            self.assertEqual(self.calls, [])
        self.assertEqual(self.calls, [False])

    def test_a_binding_follows_its_source_until_it_is_unbound(self) -> None:
        target = Gio.SimpleAction.new("target", None)
        binding = self.action.bind_property("enabled", target, "enabled")
        self.action.props.enabled = False
        self.assertFalse(target.props.enabled)
        binding.unbind()
        self.action.props.enabled = True
        self.assertFalse(target.props.enabled)

    def test_disconnecting_releases_the_callable(self) -> None:
        def callback(*_: object) -> None:
            pass

        handler = self.action.connect("activate", callback)
        reference = weakref.ref(callback)
        del callback
        self.assertIsNotNone(reference())
        self.action.disconnect(handler)
        self.assertIsNone(reference())

    def test_a_cycle_through_a_handler_is_collected(self) -> None:
        source = GObject.Object()
        source.connect("notify", lambda *_, keep=source: None)
        source.weak_ref(self.calls.append, "finalized")
        del source
        gc.collect()
        self.assertEqual(self.calls, ["finalized"])

    def test_no_emission_from_python_threads_is_lost(self) -> None:
        self.action.connect("activate", self.listen)

        def activate_often(name: str) -> None:
            for _ in range(500):
                self.activate(name)

        threads = [threading.Thread(target=activate_often, args=[name]) for name in "abcd"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertCountEqual(self.calls, [(name,) for name in "abcd" for _ in range(500)])


if __name__ == "__main__":
    unittest.main()
