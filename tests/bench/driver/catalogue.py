"""What is measured, what it is called in the manual, and what it should reach."""

from dataclasses import dataclass, replace

GLIB_VERSIONS = ("2.74", "2.90")
# The rows' own targets are for the first version. On a later one no row may be slower than stock.
MEAN_TARGETS = {"2.74": 5.0, "2.90": 3.0}
START_UP_LIMIT_MS = 1.0
SLOWDOWN_LIMITS = {"check": 1.5, "census": 1.5, "profile": 2.0}


@dataclass(frozen=True)
class Row:
    key: str  # Its name in the benchmark program.
    label: str
    target: float | None = None  # Times better than stock.
    unit: str = "ns"
    slow: bool = False  # A run takes about a second, so it gets fewer rounds.

    def target_on(self, version: str) -> float | None:
        return self.target if self.target is None or version == GLIB_VERSIONS[0] else 1.0

    @property
    def has_two_threads(self) -> bool:
        return self.key.startswith("threads_")


FLOOR = Row("floor", "the floor: ref, call, unref")
ONE_HANDLER = Row("emit_1", "emit one int to 1 handler", 3)
TEN_HANDLERS = Row("emit_10", "emit to 10 handlers", 12)
UNHEARD = Row("emit_unheard", "emit, nobody listens", 4)
CONNECT = Row("connect", "connect and disconnect", 3)

# The rows of the geometric mean.
EMISSIONS = (
    UNHEARD,
    ONE_HANDLER,
    Row("emit_class_and_1", "emit to a class handler and 1 handler", 5),
    TEN_HANDLERS,
    Row("emit_4_arguments", "emit 4 arguments to 3 handlers, accumulated", 6),
    Row("emit_by_name", "emit by name", 3),
    Row("emit_detail", "emit one detail among 100 connected", 4),
    Row("emit_connect_object", "emit to a g_signal_connect_object handler", 2),
    Row("emit_closure", "emit to a connected GClosure", 1.5),
    Row("notify", "g_object_notify_by_pspec to 1 handler", 4),
    Row("threads_own_objects", "two threads emit, each on its own object", 10),
)

OTHER_TARGETS = (
    Row("threads_one_object", "two threads emit on one object", 2),
    CONNECT,
    Row("block", "block and unblock", 1.3),
    Row("object_with_3", "create an object, connect 3 handlers, destroy it", 2),
    Row("object_with_0", "create and destroy an object with no handler", 1),
    Row("disconnect_by_data", "disconnect 10,000 handlers one by one, by data", 50, slow=True),
    Row("memory_1", "memory per handler, 1 per object", 1.5, "B", slow=True),
    Row("memory_10", "memory per handler, 10 per object", 2, "B", slow=True),
)

MORE = (
    Row("va_marshaller_class", "generated and va marshaller, class handler alone", 1),
    Row("va_marshaller_1", "generated and va marshaller, 1 handler", 1),
    Row("va_marshaller_3", "generated and va marshaller, 3 handlers", 1),
    Row("marshaller_class", "generated marshaller only, class handler alone", 1),
    Row("marshaller_1", "generated marshaller only, 1 handler", 1),
    Row("marshaller_3", "generated marshaller only, 3 handlers", 1),
    Row("connect_closure", "connect and disconnect a GClosure", 1),
    Row("connect_object", "g_signal_connect_object and disconnect", 1),
    Row("emit_detail_beside_20000", "emit one detail beside 20,000 handlers of another", 1),
    Row("emit_handed", "emit on an object that another thread made", 1),
    Row("threads_exchange", "make an object, hand it to a thread that destroys it", 1),
)


def threaded(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    return tuple(replace(row, key=f"threaded.{row.key}")
                 for row in rows if row.unit == "ns" and not row.has_two_threads)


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


GTK_PROGRAMS = (
    Program("list-store", "GTK 3: fill and sort a list store of 20,000 rows", "gtk.c", 20_000),
    Program("widgets", "GTK 3: build and destroy 10,000 widgets", "gtk.c", 10_000),
)

PROGRAMS = (
    Program("one-branch", "GStreamer: 100,000 buffers on one branch", "gstreamer.c", 100_000),
    Program("two-branches", "GStreamer: the same on each of two branches", "gstreamer.c", 100_000,
            parallel=True),
    *GTK_PROGRAMS,
    Program("python-notify", "PyGObject: 50,000 notifications", "notify.py", 50_000),
)
