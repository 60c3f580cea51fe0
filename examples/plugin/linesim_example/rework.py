"""The policy `rework`: a worker who cannot finish a unit does not start, and it is done after the line."""

import numpy as np

from linesim.extend import Behaviour, Policy, Timing


class Rework(Behaviour):
    """For the simulator: what the worker does on the floor."""

    def work(self, station, unit):
        time_left = self.time_left(station, unit)
        return self.work_at_most(station, unit, time_left if station.work[unit] <= time_left else 0)


def recurrence(timetable, times, utility_times):
    """For the evaluator: the same by arithmetic, in whole ticks."""
    start, end, idle = np.zeros_like(times), np.zeros_like(times), np.zeros_like(timetable.window)
    for unit, k in np.ndindex(times.shape):
        arrival, turns = unit * timetable.cycle + timetable.arrival[k], timetable.stride[k]
        window = timetable.last_window[k] if unit == len(times) - 1 else timetable.window[k]
        walk = turns * timetable.cycle - timetable.slack[k]
        ready = end[unit - turns, k] + walk if unit >= turns else arrival
        start[unit, k] = max(arrival, ready, end[unit, k - 1] if timetable.waits[k] else arrival)
        fits = start[unit, k] + times[unit, k] <= arrival + window
        end[unit, k] = start[unit, k] + (times[unit, k] if fits else 0)
        idle[k] += start[unit, k] - ready
    shed = times - (end - start)
    return Timing(start, end, shed, shed, idle)


POLICY = Policy(
    "rework",
    ("overload", "idle"),
    "An operation that does not fit is left for rework",
    behaviour=Rework,
    recurrence=recurrence,
)
