"""The recurrence of `forced` for many sequences or replications at once."""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES, filled, load, store, width_of
from linesim.evaluator.batch.packing import (
    LAST_WINDOW,
    LEAD,
    SLACK,
    WINDOW,
    Kernel,
    PackedLine,
    on_packed,
    packed,
)
from linesim.evaluator.batch.sources import OWN, fetch
from linesim.evaluator.batch.tallies import add_to, clear, count_trouble, rows_of, sum_up
from linesim.policies.shedding.recurrence import forced_step
from linesim.scenario.line import Line


def kernel_for(line: Line, units: int) -> Kernel:
    return on_packed(_run, packed(line, units, halts=False), "overload", "idle")


@kernel
def _run(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
    stations, detailed = line.stations, totals.shape[1] > 1
    count = len(stations)
    times, state = np.empty(LANES, lanes.dtype), np.empty((2 + line.ring) * count, lanes.dtype)
    sheds, idle, readies = state[:count], state[count:], state[2 * count :]
    for first in range(0, len(totals), width_of(lanes)):
        clear(state)
        for unit in range(line.units):
            window = WINDOW if unit + 1 < line.units else LAST_WINDOW
            free = filled(lanes, 0)
            for station in range(count):
                if station % LANES == 0:
                    fetch(source, OWN, first, unit, station, times, 0)
                own, next_own = rows_of(line, unit, station)
                ready, time = load(readies, own), load(times, station % LANES)
                start, shed, back, handed = forced_step(
                    0,
                    ready,
                    free,
                    time,
                    stations[station, window],
                    stations[station, SLACK],
                    stations[station, LEAD],
                )
                if line.coupled:
                    free = handed
                store(readies, next_own, back)
                add_to(sheds, station, shed)
                if detailed:
                    add_to(idle, station, start - ready)
        sum_up(sheds, stations, True, totals, first, 0)
        if detailed:
            sum_up(idle, stations, True, totals, first, 1)
            count_trouble(sheds, len(totals) - first, troubled)
