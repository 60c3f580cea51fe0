"""The `forced` recurrence one unit at a time, for methods that try several models at a position.

The state is each worker's lateness: when he is ready, less the arrival of the next unit. It is negative if he
has to wait.
"""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.policies.shedding.recurrence import forced_step
from linesim.scenario.line import Line


class Stations(NamedTuple):
    """The line's arrays that the recurrence needs, in ticks."""

    times: Ints
    windows: Ints
    """The first row holds for every unit but the last, and the second for the last unit."""
    slack: Ints
    lead: Ints
    workers: Ints
    units: int


def stations_of(line: Line, units: int) -> Stations:
    timetable = line.timetable
    windows = np.stack([timetable.window, timetable.last_window])
    return Stations(line.times, windows, timetable.slack, timetable.lead, line.workers, units)


@inlined
def advance(stations: Stations, model: int, position: int, late: Ints, after: Ints) -> tuple[int, int]:
    """The unit's overload and the idle time before it. `after`, which may be `late`, gets the new state."""
    last = 1 if position == stations.units - 1 else 0
    overload = idle = free = 0
    for station in range(len(late)):
        time, window = stations.times[model, station], stations.windows[last, station]
        start, shed, ready, free = forced_step(
            0, late[station], free, time, window, stations.slack[station], stations.lead[station]
        )
        overload += stations.workers[station] * shed
        idle += stations.workers[station] * (start - late[station])
        after[station] = ready
    return overload, idle


@kernel
def _follow(stations: Stations, sequence: Indices, late: Ints, costs: Ints) -> None:
    for position in range(len(sequence)):
        costs[position, 0], costs[position, 1] = advance(
            stations, sequence[position], position, late[position], late[position + 1]
        )


def follow(stations: Stations, sequence: Indices) -> tuple[Ints, Ints]:
    """The state before each unit and after the last, and each unit's overload and idle time."""
    late = np.zeros((len(sequence) + 1, len(stations.slack)), dtype=np.int64)
    costs = np.empty((len(sequence), 2), dtype=np.int64)
    _follow(stations, sequence, late, costs)
    return late, costs
