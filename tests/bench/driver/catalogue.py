"""What is measured, what it is called in the manual, and what it should reach."""

from dataclasses import dataclass, replace

GLIB_VERSIONS = ("2.74", "2.90")
# For the geometric mean of EMISSIONS. The other target is that no row is slower than on stock.
MEAN_TARGETS = {"2.74": 5.0, "2.90": 3.5}
START_UP_LIMIT_MS = 1.0
SLOWDOWN_LIMITS = {"check": 1.5, "census": 1.5, "profile": 2.0, "trace": 1.2}
# The trace's limit is for a filter that matches little.
TOOL_OPTIONS = {"trace": ["--signal", "GtkWindow::*"]}


@dataclass(frozen=True)
class Row:
    key: str  # Its name in the benchmark program.
    label: str
    unit: str = "ns"
    slow: bool = False  # A run takes about a second, so it gets fewer rounds.

    @property
    def has_two_threads(self) -> bool:
        return self.key.startswith("threads_")


FLOOR = Row("floor", "the floor: ref, call, unref")
ONE_HANDLER = Row("emit_1", "emit one int to 1 handler")
TEN_HANDLERS = Row("emit_10", "emit to 10 handlers")
UNHEARD = Row("emit_unheard", "emit, nobody listens")
OWN_OBJECTS = Row("threads_own_objects", "two threads emit, each on its own object")
GTK_MARSHALLERS = Row("va_marshaller_1", "emit to 1 handler through GTK's generated marshallers")
CONNECT = Row("connect", "connect and disconnect")

# The rows of the geometric mean.
EMISSIONS = (
    UNHEARD,
    ONE_HANDLER,
    Row("emit_class_and_1", "emit to a class handler and 1 handler"),
    TEN_HANDLERS,
    Row("emit_4_arguments", "emit 4 arguments to 3 handlers, accumulated"),
    Row("emit_by_name", "emit by name"),
    Row("emit_detail", "emit one detail among 100 connected"),
    Row("emit_connect_object", "emit to a g_signal_connect_object handler"),
    Row("emit_closure", "emit to a connected GClosure"),
    Row("notify", "g_object_notify_by_pspec to 1 handler"),
    OWN_OBJECTS,
)

# The rest of the main table.
OTHER_WORK = (
    GTK_MARSHALLERS,
    Row("threads_one_object", "two threads emit on one object"),
    CONNECT,
    Row("block", "block and unblock"),
    Row("object_with_3", "create an object, connect 3 handlers, destroy it"),
    Row("object_with_0", "create and destroy an object with no handler"),
    Row("disconnect_by_data", "disconnect 10,000 handlers one by one, by data", slow=True),
    Row("memory_1", "memory per handler, 1 per object", "B", slow=True),
    Row("memory_10", "memory per handler, 10 per object", "B", slow=True),
)

README_ROWS = (ONE_HANDLER, GTK_MARSHALLERS, TEN_HANDLERS, OWN_OBJECTS, CONNECT)

MORE = (
    Row("va_marshaller_class", "generated and va marshaller, class handler alone"),
    Row("va_marshaller_3", "generated and va marshaller, 3 handlers"),
    Row("marshaller_class", "generated marshaller only, class handler alone"),
    Row("marshaller_1", "generated marshaller only, 1 handler"),
    Row("marshaller_3", "generated marshaller only, 3 handlers"),
    Row("connect_closure", "connect and disconnect a GClosure"),
    Row("connect_object", "g_signal_connect_object and disconnect"),
    Row("emit_detail_beside_20000", "emit one detail beside 20,000 handlers of another"),
    Row("emit_handed", "emit on an object that another thread made"),
    Row("threads_exchange", "make an object, hand it to a thread that destroys it"),
)


def scattered(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    # A hundred handlers on each of 100,000 objects would take stock GLib two gigabytes.
    return tuple(replace(row, key=f"scattered.{row.key}", slow=True)
                 for row in rows if row.key != "emit_detail" and not row.has_two_threads)


PEERS = {"sigc": "libsigc++ 3", "qt": "Qt 5", "boost": "Boost.Signals2"}
PEER_ROWS = (UNHEARD, ONE_HANDLER, TEN_HANDLERS, CONNECT)
LAMBDA_ROWS = (ONE_HANDLER, TEN_HANDLERS)


@dataclass(frozen=True)
class Program:
    key: str  # Its first argument.
    label: str
    source: str  # In tests/bench/programs.
    size: int  # Its second argument.
    parallel: bool = False


DESKTOP_PROGRAMS = (
    Program("list-store", "GTK 3: fill and sort a list store of 20,000 rows", "gtk.c", 20_000),
    Program("widgets", "GTK 3: build and destroy 10,000 widgets", "gtk.c", 10_000),
    Program("gtk4-widgets", "GTK 4: build and destroy 5,000 widgets", "gtk4.c", 5_000),
    Program("python-notify", "PyGObject: 50,000 notifications", "notify.py", 50_000),
)

PROGRAMS = (
    Program("one-branch", "GStreamer: 100,000 buffers on one branch", "gstreamer.c", 100_000),
    Program("two-branches", "GStreamer: the same on each of two branches", "gstreamer.c", 100_000,
            parallel=True),
    *DESKTOP_PROGRAMS,
)

# Under the command, each connect from a script also asks its interpreter for the line.
OBSERVED_PROGRAMS = (
    *DESKTOP_PROGRAMS,
    Program("python-widgets", "PyGObject: connect and use 5,000 widgets", "widgets.py", 5_000),
    Program("gjs-widgets", "GJS: connect and use 5,000 widgets", "widgets.js", 5_000),
)
