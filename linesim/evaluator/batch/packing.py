"""A line packed into the arrays that batch kernels read, and the record of such a kernel."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Int32s, Ints
from linesim.compiled.lanes import LANES
from linesim.evaluator.events import ARRIVAL, outage_table, unit_events
from linesim.scenario.line import Line
from linesim.scenario.timetable import Timetable

WINDOW, LAST_WINDOW, SLACK, STRIDE, WAITS, LEAD, WORKERS, SEGMENT = range(8)
STATION_BITS, FLAG_BITS = 10, 4
KIND, ENTERS_BLOCK, HAS_OUTAGE = 3, 4, 8
"""An event's flags. ENTERS_BLOCK marks a unit's first arrival in a block of LANES stations."""
MOST_ROWS_UNDER_WAY = 2**18
"""With more operations than this on the line at once, a kernel takes one sequence at a time."""


class PackedLine(NamedTuple):
    """The timetable in as few arrays as possible, since each array adds to the cost of a call."""

    cycle: int
    units: int
    coupled: bool
    ring: int
    """As `Timetable.ring`."""
    stations: Ints
    """A row per station, with the columns from WINDOW to SEGMENT."""
    events: Int32s
    """If the line halts, all events in order of time. Each packs its unit, station and flags into bits."""
    depth: int
    """If it halts, a power of two no less than the units that can be in a block of LANES stations at once."""


class Kernel(NamedTuple):
    """A policy's batch code for one line."""

    run: Callable[[Any, Any, Any, Ints], None]
    """`run(source, lanes, totals, troubled)` fills `totals` with a row per sequence or replication.

    Totals are in ticks. `source` is one of those in `sources.py`. `lanes` is an empty array whose type is
    that of one vector. If `totals` has one column, only the first metric is worked out. Otherwise all are,
    and `troubled` counts the rows in which each station stops the line or sheds work.
    """
    columns: tuple[str, ...]
    """The metric in each column of the totals."""
    in_lanes: bool = True
    """Whether it takes many rows at once, and not one after the other."""
    totals: type = np.int64
    latest: Callable[[Ints], float] | None = None
    """From the demand to a limit on every number on the way to the first metric, so that 16 bits may do."""


def packed(line: Line, units: int, halts: bool) -> PackedLine:
    timetable = line.timetable
    events, depth = _events(timetable, units) if halts else (np.zeros(0, np.int32), 0)
    stations = np.column_stack([*timetable[2:8], line.workers, timetable.segment])
    return PackedLine(timetable.cycle, units, timetable.coupled, timetable.ring, stations, events, depth)


def on_packed(run: Callable[..., None], line: PackedLine, *columns: str) -> Kernel:
    """The kernel that calls `run` with this line as its first argument."""
    return Kernel(partial(run, line), columns, line.depth * len(line.stations) <= MOST_ROWS_UNDER_WAY)


def _events(timetable: Timetable, units: int) -> tuple[Int32s, int]:
    """The `events` and the `depth` of a PackedLine."""
    kind, station, offset = unit_events(timetable).T
    arrivals, blocks = np.flatnonzero(kind == ARRIVAL), np.arange(0, len(timetable.arrival), LANES)
    firsts = np.array([block + timetable.arrival[block : block + LANES].argmin() for block in blocks])
    codes = (station << FLAG_BITS | kind).astype(np.int32)
    codes[arrivals[firsts]] |= ENTERS_BLOCK
    every = np.add.outer(np.arange(units, dtype=np.int32) << STATION_BITS + FLAG_BITS, codes)
    late_unit, late_station = outage_table(timetable, units).nonzero()
    every[late_unit, arrivals[late_station]] |= HAS_OUTAGE
    launches = np.arange(units, dtype=np.int64) * timetable.cycle
    # A stable sort leaves simultaneous events with the earlier unit first, then the upstream station.
    places = np.argsort(np.add.outer(launches, offset), axis=None, kind="stable")
    longest = int((np.maximum.reduceat(timetable.deadline, blocks) - timetable.arrival[firsts]).max())
    present = min(units, -(-longest // timetable.cycle))
    return every.ravel()[places], 1 << (present - 1).bit_length()
