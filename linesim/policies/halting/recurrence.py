"""The recurrence of `stop`: a segment halts until the work is done.

One pass over the events in their fixed order evaluates it. The three step functions take numbers or SIMD
vectors. Their times count from when the unit would have arrived had the line never halted.
"""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import if_above, maximum
from linesim.evaluator.events import ARRIVAL, DEADLINE, PUT, cycle_events, outage_table
from linesim.evaluator.timing import Timing
from linesim.scenario.timetable import Timetable


@inlined
def stop_arrival(arrival: Any, ready: Any, free: Any, time: Any) -> Any:
    """An operation's start and end.

    It starts at the latest of `arrival` (the stoppage so far), `ready` (the worker is back) and `free` (the
    station before has let go).
    """
    start = maximum(arrival, maximum(ready, free))
    return start, start + time


@inlined
def stop_deadline(stoppage: Any, end: Any, window: Any) -> Any:
    """The stoppage once the operation's unit has left, and whether that took a stop, as 1 or 0."""
    needed = end - window
    return maximum(stoppage, needed), if_above(needed, stoppage, 1, 0)


@inlined
def stop_buffer(stoppage: Any, other: Any, leeway: Any) -> Any:
    """The segment's stoppage once a unit has gone into or out of a buffer, and how long it waited for that.

    A put waits for an earlier take, and a take for the unit's put. That event happened when the other
    segment's stoppage was `other`, and on an undisturbed line it comes `leeway` earlier.
    """
    after = maximum(stoppage, other - leeway)
    return after, after - stoppage


def timing(timetable: Timetable, times: Ints, utility_times: Ints) -> Timing:
    units, events = len(times), cycle_events(timetable)
    end, idle, outages = np.empty_like(times), np.zeros_like(timetable.window), outage_table(timetable, units)
    stoppages = np.zeros(len(timetable.buffers) + 1, dtype=np.int64)
    passed = np.zeros((units, len(timetable.buffers)), dtype=np.int64)
    cycles = units + events[:, 2].max()
    stops, blocked, starved = _run(timetable, events, cycles, times, outages, end, idle, stoppages, passed)
    end += timetable.cycle * np.arange(units, dtype=np.int64)[:, None] + timetable.arrival
    nothing = np.zeros_like(times)
    waits = {"blocked": blocked, "starved": starved, "downtime": int(outages.sum())}
    return Timing(end - times, end, nothing, nothing, idle, int(stoppages.max()), stops, **waits)


@kernel
def _run(
    timetable: Timetable,
    events: Ints,
    cycles: int,
    times: Ints,
    outages: Ints,
    end: Ints,
    idle: Ints,
    stoppages: Ints,
    passed: Ints,
) -> tuple[int, int, int]:
    """Fill in `end`, `idle` and `stoppages`, and return the stops and the time blocked and starved.

    `passed` holds, for each unit and buffer, the stoppage at its put, and later the stoppage at its take.
    """
    _, _, window, _, slack, stride, waits, lead, segment, buffers = timetable[:10]
    stops = blocked = starved = 0
    for cycle in range(cycles):
        for event in range(len(events)):
            kind, k, unit = events[event, 0], events[event, 1], cycle - events[event, 2]
            if not 0 <= unit < len(times):
                continue
            own = segment[k]
            if kind == ARRIVAL:
                if len(outages):
                    stoppages[own] += outages[unit, k]
                ready = end[unit - stride[k], k] - slack[k] if unit >= stride[k] else stoppages[own]
                free = end[unit, k - 1] - lead[k - 1] if waits[k] else ready
                start, end[unit, k] = stop_arrival(stoppages[own], ready, free, times[unit, k])
                idle[k] += start - ready
            elif kind == DEADLINE:
                stoppages[own], stopped = stop_deadline(stoppages[own], end[unit, k], window[k])
                stops += stopped
            elif kind == PUT:
                capacity, inside = buffers[own, 1], buffers[own, 3] - buffers[own, 2]
                if unit >= capacity:
                    leeway = capacity * timetable.cycle - inside
                    stoppages[own], wait = stop_buffer(stoppages[own], passed[unit - capacity, own], leeway)
                    blocked += wait
                passed[unit, own] = stoppages[own]
            else:
                leeway = buffers[own, 3] - buffers[own, 2]
                stoppages[own + 1], wait = stop_buffer(stoppages[own + 1], passed[unit, own], leeway)
                passed[unit, own] = stoppages[own + 1]
                starved += wait
    return stops, blocked, starved
