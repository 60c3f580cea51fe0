"""The recurrence of `stop` for many sequences or replications at once."""

from functools import partial
from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES, filled, load, store, width_of
from linesim.evaluator.batch.packing import (
    ENTERS_BLOCK,
    FLAG_BITS,
    LEAD,
    SLACK,
    STATION_BITS,
    STRIDE,
    WAITS,
    WINDOW,
    Kernel,
    PackedLine,
    on_packed,
    packed,
)
from linesim.evaluator.batch.sources import OWN, fetch
from linesim.evaluator.batch.tallies import add_to, clear, count_trouble, rows_of, sum_up
from linesim.evaluator.events import DEADLINE
from linesim.policies.halting.recurrence import stop_arrival, stop_deadline
from linesim.policies.stop import batch_segments
from linesim.scenario.line import Line


def kernel_for(line: Line, units: int) -> Kernel:
    """The kernel for this line. One with buffers, outages or breakdowns needs a slower loop."""
    if not line.is_plain:
        return batch_segments.kernel_for(line, units)
    made = on_packed(_run, packed(line, units, halts=True), "stoppage", "stops", "idle")
    return made._replace(latest=partial(_latest_end, line))


def _latest_end(line: Line, demand: Ints) -> float:
    """An upper limit on any operation's end, counted from its unit's arrival on a line that never halts.

    An end is a sum along a chain of distinct operations. Each adds its time, less the slack, lead or window
    that links it to the next.
    """
    timetable = line.timetable
    allowed = np.array([timetable.slack, timetable.lead, timetable.window])
    overruns = np.maximum(line.times - allowed.min(axis=0), 0).sum(axis=1, dtype=float)
    return float(demand @ overruns + allowed.max())


@kernel
def _run(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
    stations, detailed = line.stations, totals.shape[1] > 1
    count = len(stations)
    pitch = (count + LANES - 1) // LANES * LANES
    # `under_way` holds each operation's time until its unit arrives, and its end from then on.
    under_way, state = (
        np.empty(line.depth * pitch, lanes.dtype),
        np.empty((2 + line.ring) * count + 1, lanes.dtype),
    )
    total, stops, idle, ends = state[:1], state[1:], state[1 + count :], state[1 + 2 * count :]
    for first in range(0, len(totals), width_of(lanes)):
        clear(state)
        stoppage = filled(lanes, 0)
        for event in line.events:
            unit, station = event >> STATION_BITS + FLAG_BITS, event >> FLAG_BITS & 2**STATION_BITS - 1
            row = (unit & line.depth - 1) * pitch + station
            if event & DEADLINE:
                stoppage, stopped = stop_deadline(stoppage, load(under_way, row), stations[station, WINDOW])
                if detailed:
                    add_to(stops, station, stopped)
                continue
            if event & ENTERS_BLOCK:
                fetch(source, OWN, first, unit, station & -LANES, under_way, row & -LANES)
            own, next_own = rows_of(line, unit, station)
            ready = (
                load(ends, own) - stations[station, SLACK] if unit >= stations[station, STRIDE] else stoppage
            )
            free = ready
            if line.coupled and stations[station, WAITS]:
                free = load(ends, station - 1) - stations[station - 1, LEAD]
            start, end = stop_arrival(stoppage, ready, free, load(under_way, row))
            if detailed:
                add_to(idle, station, start - ready)
            store(ends, next_own, end)
            store(under_way, row, end)
        store(total, 0, stoppage)
        sum_up(total, stations[:1], False, totals, first, 0)
        if detailed:
            sum_up(stops, stations, False, totals, first, 1)
            sum_up(idle, stations, True, totals, first, 2)
            count_trouble(stops, len(totals) - first, troubled)
