"""A line in the form that the batch kernels read."""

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
"""An event's flags. The second marks a unit's first arrival in a block of LANES stations."""
MOST_ROWS_UNDER_WAY = 2**18


class PackedLine(NamedTuple):
    """The timetable in one array, which costs a call the least."""

    cycle: int
    units: int
    coupled: bool
    ring: int
    """The timetable's."""
    stations: Ints
    """A row per station, from WINDOW to SEGMENT."""
    events: Int32s
    """If the line halts, in order of time: the unit, STATION_BITS for the station, then the flags."""
    depth: int
    """There, a power of two that is no less than the number of units in a block of LANES stations."""


class Kernel(NamedTuple):
    """A policy's batch code for one line."""

    run: Callable[[Any, Any, Any, Ints], None]
    """It takes a source, the lanes, the totals and the stations in trouble, as `kernels` describes them."""
    columns: tuple[str, ...]
    """The metrics of the totals."""
    in_lanes: bool = True
    totals: type = np.int64
    latest: Callable[[Ints], float] | None = None
    """From the demand to a limit on every number that the first metric takes, where one is known."""


def packed(line: Line, units: int, halts: bool) -> PackedLine:
    timetable = line.timetable
    events, depth = _events(timetable, units) if halts else (np.zeros(0, np.int32), 0)
    stations = np.column_stack([*timetable[2:8], line.workers, timetable.segment])
    return PackedLine(timetable.cycle, units, timetable.coupled, timetable.ring, stations, events, depth)


def on_packed(run: Callable[..., None], line: PackedLine, *columns: str) -> Kernel:
    return Kernel(partial(run, line), columns, line.depth * len(line.stations) <= MOST_ROWS_UNDER_WAY)


def _events(timetable: Timetable, units: int) -> tuple[Int32s, int]:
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
