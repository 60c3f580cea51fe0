"""The batch kernel of `stop` for a line with buffers, outages or breakdowns."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import LANES, filled, load, maximum, numbers_of, store, width_of
from linesim.evaluator.batch.packing import (
    ENTERS_BLOCK,
    FLAG_BITS,
    HAS_OUTAGE,
    KIND,
    LEAD,
    SEGMENT,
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
from linesim.evaluator.events import ARRIVAL, DEADLINE, PUT, outage_table
from linesim.policies.halting.recurrence import stop_arrival, stop_buffer, stop_deadline
from linesim.scenario.draws import Hazards, Keys, arrival_key, breakdown_length, hazard, hazards_of
from linesim.scenario.line import Line

FIRST_ROW, CAPACITY, PUT_LEEWAY, TAKE_LEEWAY = range(4)
STOPPAGE, BLOCKED, STARVED, DOWNTIME = range(4)
MOST_BUFFERED = 2**18


class Segments(NamedTuple):
    """What the kernel needs besides the PackedLine."""

    buffers: Ints
    """A row per buffer, with the columns from FIRST_ROW to TAKE_LEEWAY."""
    places: int
    """The places in all buffers together."""
    outages: Ints
    """The outages' lengths, in the order of their events."""
    hazards: Hazards


def kernel_for(line: Line, units: int) -> Kernel:
    timetable, plain = line.timetable, packed(line, units, halts=True)
    _, capacity, put, take = timetable.buffers.T
    places = np.minimum(capacity, units)
    buffers = [np.cumsum(places) - places, places, capacity * timetable.cycle - (take - put), take - put]
    late = plain.events[plain.events & HAS_OUTAGE > 0] >> FLAG_BITS
    outages = outage_table(timetable, units)[late >> STATION_BITS, late & 2**STATION_BITS - 1]
    segments = Segments(np.column_stack(buffers), int(places.sum()), outages, hazards_of(line))
    columns = "stoppage", "stops", "idle", "blocked", "starved", "downtime"
    made = on_packed(partial(_stop, segments), plain, *columns)
    return made._replace(in_lanes=made.in_lanes and segments.places <= MOST_BUFFERED)


@kernel
def _stop(
    segments: Segments, line: PackedLine, source: Any, lanes: Any, totals: Ints, troubled: Ints
) -> None:
    stations, buffers, hazards, detailed = (
        line.stations,
        segments.buffers,
        segments.hazards,
        totals.shape[1] > 1,
    )
    count = len(stations)
    pitch = (count + LANES - 1) // LANES * LANES
    # A place in a buffer holds the stoppage at its unit's put, and later that at its take.
    under_way, passed = np.empty(line.depth * pitch, lanes.dtype), np.empty(segments.places, lanes.dtype)
    state = np.empty(5 + len(buffers) + (2 + line.ring) * count, lanes.dtype)
    sums, stoppages, stops = state[:4], state[4:], state[5 + len(buffers) :]
    idle, ends = stops[count:], stops[2 * count :]
    for first in range(0, len(totals), width_of(lanes)):
        clear(state)
        keys, outage = source.replications[first:], 0
        for event in line.events:
            unit, station = event >> STATION_BITS + FLAG_BITS, event >> FLAG_BITS & 2**STATION_BITS - 1
            row, own, kind = (
                (unit & line.depth - 1) * pitch + station,
                stations[station, SEGMENT],
                event & KIND,
            )
            if kind == ARRIVAL:
                if event & ENTERS_BLOCK:
                    fetch(source, OWN, first, unit, station & -LANES, under_way, row & -LANES)
                if event & HAS_OUTAGE:
                    add_to(stoppages, own, segments.outages[outage])
                    add_to(sums, DOWNTIME, segments.outages[outage])
                    outage += 1
                if hazards.chance[station] and len(keys):
                    _break_down(hazards, keys, unit, station, stoppages[own:], sums[DOWNTIME:])
                stoppage = ready = load(stoppages, own)
                last, following = rows_of(line, unit, station)
                if unit >= stations[station, STRIDE]:
                    ready = load(ends, last) - stations[station, SLACK]
                free = ready
                if line.coupled and stations[station, WAITS]:
                    free = load(ends, station - 1) - stations[station - 1, LEAD]
                start, end = stop_arrival(stoppage, ready, free, load(under_way, row))
                if detailed:
                    add_to(idle, station, start - ready)
                store(ends, following, end)
                store(under_way, row, end)
            elif kind == DEADLINE:
                stoppage, stopped = stop_deadline(
                    load(stoppages, own), load(under_way, row), stations[station, WINDOW]
                )
                store(stoppages, own, stoppage)
                if detailed:
                    add_to(stops, station, stopped)
            else:
                place, puts = buffers[own, FIRST_ROW] + unit % buffers[own, CAPACITY], kind == PUT
                waiting, leeway = own + (not puts), buffers[own, PUT_LEEWAY if puts else TAKE_LEEWAY]
                stoppage = load(stoppages, waiting)
                if not puts or unit >= buffers[own, CAPACITY]:
                    stoppage, wait = stop_buffer(stoppage, load(passed, place), leeway)
                    store(stoppages, waiting, stoppage)
                    add_to(sums, BLOCKED if puts else STARVED, wait)
                store(passed, place, stoppage)
        greatest = filled(lanes, 0)
        for own in range(len(buffers) + 1):
            greatest = maximum(greatest, load(stoppages, own))
        store(sums, STOPPAGE, greatest)
        sum_up(sums, stations[:1], False, totals, first, 0)
        if detailed:
            sum_up(stops, stations, False, totals, first, 1)
            sum_up(idle, stations, True, totals, first, 2)
            for metric in range(BLOCKED, DOWNTIME + 1):
                sum_up(sums[metric:], stations[:1], False, totals, first, 2 + metric)
            count_trouble(stops, len(totals) - first, troubled)


@inlined
def _break_down(hazards: Hazards, keys: Keys, unit: int, station: int, stoppage: Any, downtime: Any) -> None:
    """Draw the arrival's breakdown in each lane, and add it to the segment's stoppage and the downtime."""
    arrival, chance, hits = arrival_key(unit, hazards.keys[station]), hazards.chance[station], 0
    for lane in range(width_of(stoppage)):
        hits += hazard(arrival, keys[lane]) < chance
    for lane in range(width_of(stoppage) if hits else 0):
        length = breakdown_length(hazard(arrival, keys[lane]), chance, hazards.lasts[station])
        numbers_of(stoppage)[lane] += length
        numbers_of(downtime)[lane] += length
