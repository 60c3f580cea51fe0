"""The recurrence of `forced`: a worker lets go at the deadline, and the rest of the work is shed."""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import maximum, minimum
from linesim.evaluator.timing import Timing
from linesim.scenario.timetable import Timetable


@inlined
def forced_step(arrival: Any, ready: Any, free: Any, time: Any, window: Any, slack: Any, lead: Any) -> Any:
    """One operation: its start, the work shed, the worker's next `ready`, and the next station's `free`.

    It takes numbers or SIMD vectors, with times counted from the unit's arrival. The operation starts at the
    latest of `arrival`, `ready` (the worker is back) and `free` (the station before has let go). A caller who
    knows that one of them cannot be the latest passes another in its place, and the compiler drops it.
    """
    start = maximum(maximum(arrival, ready), free)
    finish = start + time
    end = minimum(finish, window)
    return start, finish - end, end - slack, end - lead


def timing(timetable: Timetable, times: Ints, utility_times: Ints) -> Timing:
    start, shed = np.empty_like(times), np.empty_like(times)
    ready, idle = np.zeros((timetable.ring, times.shape[1]), dtype=np.int64), np.zeros_like(timetable.window)
    _run(timetable, times, ready, start, shed, idle)
    return Timing(start, start + times - shed, shed, shed, idle)


@kernel
def _run(timetable: Timetable, times: Ints, ready: Ints, start: Ints, shed: Ints, idle: Ints) -> None:
    cycle, arrival, window, last_window, slack, stride, _, lead = timetable[:8]
    (units, stations), ring = times.shape, len(ready) - 1
    for unit in range(units):
        free = 0
        for k in range(stations):
            allowed = last_window[k] if unit == units - 1 else window[k]
            begins, shed[unit, k], back, free = forced_step(
                0, ready[unit & ring, k], free, times[unit, k], allowed, slack[k], lead[k]
            )
            start[unit, k] = unit * cycle + arrival[k] + begins
            idle[k] += begins - ready[unit & ring, k]
            ready[unit + stride[k] & ring, k] = back
