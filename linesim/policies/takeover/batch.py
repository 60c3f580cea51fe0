"""The recurrence of `takeover` for many sequences or replications at once."""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES, if_above, load, store, width_of
from linesim.evaluator.batch.packing import (
    LAST_WINDOW,
    SLACK,
    STRIDE,
    WINDOW,
    Kernel,
    PackedLine,
    on_packed,
    packed,
)
from linesim.evaluator.batch.sources import UTILITY, fetch
from linesim.evaluator.batch.tallies import add_to, clear, count_trouble, rows_of, sum_up
from linesim.policies.takeover.recurrence import takeover_step
from linesim.scenario.line import Line


def kernel_for(line: Line, units: int) -> Kernel:
    columns = "takeovers", "overload", "utility_time", "idle"
    return on_packed(_run, packed(line, units, halts=False), *columns)


@kernel
def _run(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
    stations, detailed = line.stations, totals.shape[1] > 1
    count = len(stations)
    times, state = np.empty(2 * LANES, lanes.dtype), np.empty((4 + line.ring) * count, lanes.dtype)
    takeovers, shed, utility = state[:count], state[count:], state[2 * count :]
    idle, readies = state[3 * count :], state[4 * count :]
    for first in range(0, len(totals), width_of(lanes)):
        clear(state)
        for unit in range(line.units):
            window = WINDOW if unit + 1 < line.units else LAST_WINDOW
            for station in range(count):
                if station % LANES == 0:
                    for whose in range(2 if detailed else 1):
                        fetch(source, whose, first, unit, station, times, whose * LANES)
                own, next_own = rows_of(line, unit, station)
                ready, time = load(readies, own), load(times, station % LANES)
                allowed = stations[station, window]
                start, end, back = takeover_step(
                    0, ready, time, allowed, stations[station, SLACK], stations[station, STRIDE] * line.cycle
                )
                store(readies, next_own, back)
                add_to(takeovers, station, if_above(end, allowed, 1, 0))
                if detailed:
                    add_to(shed, station, if_above(end, allowed, time, 0))
                    add_to(
                        utility,
                        station,
                        if_above(end, allowed, load(times, UTILITY * LANES + station % LANES), 0),
                    )
                    add_to(idle, station, if_above(end, allowed, 0, start - ready))
        for metric in range(totals.shape[1]):
            sum_up(state[metric * count :], stations, metric > 0, totals, first, metric)
        if detailed:
            count_trouble(takeovers, len(totals) - first, troubled)
