"""The recurrence of `takeover`: a utility worker does the whole of an operation that would overrun."""

from typing import Any

import numpy as np

from linesim.common.arrays import Ints
from linesim.compiled.jit import inlined, kernel
from linesim.compiled.lanes import if_above, maximum
from linesim.evaluator.timing import Timing
from linesim.scenario.timetable import Timetable


@inlined
def takeover_step(arrival: Any, ready: Any, time: Any, window: Any, slack: Any, period: Any) -> Any:
    """One operation: when the worker could start and end it, and when he is `ready` for his next.

    It takes numbers or SIMD vectors, with times counted from the unit's arrival. An end past the window means
    a takeover. `period` is the time between two units of the same worker.
    """
    start = maximum(arrival, ready)
    end = start + time
    return start, end, if_above(end, window, ready - period, end - slack)


def timing(timetable: Timetable, times: Ints, utility_times: Ints) -> Timing:
    start, taken = np.empty_like(times), np.zeros_like(times)
    ready, idle = np.zeros((timetable.ring, times.shape[1]), dtype=np.int64), np.zeros_like(timetable.window)
    _run(timetable, times, ready, start, taken, idle)
    shed, utility = times * taken, utility_times * taken
    return Timing(start, start + times - shed + utility, shed, utility, idle, takeovers=int(taken.sum()))


@kernel
def _run(timetable: Timetable, times: Ints, ready: Ints, start: Ints, taken: Ints, idle: Ints) -> None:
    cycle, arrival, window, last_window, slack, stride = timetable[:6]
    (units, stations), ring = times.shape, len(ready) - 1
    for unit in range(units):
        for k in range(stations):
            allowed = last_window[k] if unit == units - 1 else window[k]
            begins, end, back = takeover_step(
                0, ready[unit & ring, k], times[unit, k], allowed, slack[k], stride[k] * cycle
            )
            if end > allowed:
                taken[unit, k], begins = 1, 0
            else:
                idle[k] += begins - ready[unit & ring, k]
            start[unit, k], ready[unit + stride[k] & ring, k] = unit * cycle + arrival[k] + begins, back
