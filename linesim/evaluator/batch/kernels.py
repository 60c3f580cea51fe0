"""The policies that have a direct recurrence, for all lanes at once.

Each kernel fills `totals`: a row per sequence or replication, and a column for each of the policy's first few
metrics, in ticks. One column spares the work for the others. With all of them, `troubled` also counts the
rows in which each station stops the line or sheds work. `lanes` is empty; its type is that of a row.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import kernel
from linesim.compiled.lanes import LANES, filled, if_above, load, store, width_of
from linesim.evaluator.batch.packing import (
    ENTERS_BLOCK,
    FLAG_BITS,
    LAST_WINDOW,
    LEAD,
    SLACK,
    STATION_BITS,
    STRIDE,
    WAITS,
    WINDOW,
    PackedLine,
)
from linesim.evaluator.batch.sources import OWN, UTILITY, fetch
from linesim.evaluator.batch.tallies import add_to, clear, count_trouble, rows_of, sum_up
from linesim.evaluator.events import DEADLINE
from linesim.evaluator.steps import forced_step, stop_arrival, stop_deadline, takeover_step


@kernel
def stop(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
    stations, detailed = line.stations, totals.shape[1] > 1
    count = len(stations)
    pitch = (count + LANES - 1) // LANES * LANES
    # For each operation under way: its time, and from its arrival on, its end.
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


@kernel
def forced(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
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


@kernel
def takeover(line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints) -> None:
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
