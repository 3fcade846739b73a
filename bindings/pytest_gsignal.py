"""libgsignal in pytest. Load it with `-p pytest_gsignal`.

Under `gsignal check`, a finding fails the test that caused it. A test that is marked
`no_handlers_left` also fails if a handler that it connected is still there when it returns.
"""

import gc
from typing import Any, Callable, Generator

import gi  # type: ignore[import]
import pytest

gi.require_version("Gsignal", "0")
from gi.repository import GLib, Gsignal  # type: ignore[import]

# What the checks of one phase of a test (its setup, call or teardown) have to say.
COMPLAINTS = pytest.StashKey[str]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "no_handlers_left: fail if the test leaves a signal handler connected")


def pytest_report_header() -> str:
    if Gsignal.is_observed():
        return f"gsignal: {Gsignal.get_version()}, observed by the gsignal command"
    return f"gsignal: {Gsignal.get_version()}, no findings are looked for without 'gsignal check'"


def complaints_of(check: Callable[[], object]) -> list[str]:
    try:
        check()
    except GLib.Error as error:
        return [error.message]
    return []


def check_phase(item: pytest.Item, *, handlers: bool = False) -> Generator[None, Any, None]:
    mark = Gsignal.Mark.new()
    outcome = yield
    complaints = []
    # The traceback of a test that failed keeps its objects, and so their handlers.
    if handlers and outcome.excinfo is None:
        gc.collect()  # An object that only a cycle holds has not been left behind.
        complaints += complaints_of(mark.check_handlers)
    item.stash[COMPLAINTS] = "\n".join(complaints + complaints_of(mark.check_findings))


@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_setup(item: pytest.Item) -> Generator[None, Any, None]:
    yield from check_phase(item)


@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_call(item: pytest.Item) -> Generator[None, Any, None]:
    yield from check_phase(item, handlers=item.get_closest_marker("no_handlers_left") is not None)


@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_teardown(item: pytest.Item) -> Generator[None, Any, None]:
    yield from check_phase(item)


# A complaint becomes the phase's exception before the report is made, so that `xfail` sees it too.
@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    complaints = item.stash.get(COMPLAINTS, "")
    item.stash[COMPLAINTS] = ""
    has_failed = call.excinfo is not None and not call.excinfo.errisinstance(pytest.skip.Exception)
    if complaints and not has_failed:
        try:
            pytest.fail(complaints, pytrace=False)
        except pytest.fail.Exception:
            call.excinfo = pytest.ExceptionInfo.from_current()
    outcome = yield
    if complaints and has_failed:
        outcome.get_result().sections.append(("gsignal", complaints))
