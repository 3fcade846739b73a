"""Tests of which some are meant to fail, for test_frameworks.py."""

from typing import Iterator

import pytest
from gi.repository import GObject  # type: ignore[import]

MODEL = GObject.Object()


def disconnect_twice() -> None:
    handler = MODEL.connect("notify", print)
    MODEL.disconnect(handler)
    MODEL.disconnect(handler)


@pytest.fixture
def faulty_teardown() -> Iterator[None]:
    yield
    disconnect_twice()


def test_finding() -> None:
    disconnect_twice()


def test_between() -> None:
    MODEL.connect("notify", print)


def test_again() -> None:
    disconnect_twice()


def test_teardown(faulty_teardown: None) -> None:
    pass


@pytest.mark.no_handlers_left
def test_left() -> None:
    MODEL.connect("notify", print)


@pytest.mark.no_handlers_left
def test_cycle() -> None:
    garbage = GObject.Object()
    garbage.connect("notify", lambda *_: garbage)
