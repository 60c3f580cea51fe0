"""The events on a conveyor that may halt, and the order in which they happen.

A unit arrives at a station, reaches the station's deadline, is put into a buffer, or is taken out of one. A
halt delays all later events of its segment alike, so their order is fixed and repeats every cycle.
"""

import numpy as np

from linesim.common.arrays import Ints
from linesim.scenario.timetable import Timetable

ARRIVAL, DEADLINE, PUT, TAKE = range(4)


def unit_events(timetable: Timetable) -> Ints:
    """One unit's events, as rows of (kind, station, time from its launch).

    The rows are in the order that simultaneous events have. A buffer goes by the station that it follows.
    """
    every, (buffered, _, put, take) = np.arange(len(timetable.arrival)), timetable.buffers.T
    stations, offsets = (every, every, buffered, buffered), (timetable.arrival, timetable.deadline, put, take)
    kind, station = np.repeat(np.arange(4), list(map(len, stations))), np.concatenate(stations)
    return np.column_stack([kind, station, np.concatenate(offsets)])[np.lexsort((kind, station))]


def cycle_events(timetable: Timetable) -> Ints:
    """One cycle's events in order, as rows of (kind, station, lag, time into the cycle).

    In cycle n, the event happens to unit n − lag. Among simultaneous events, the earlier unit goes first.
    """
    kind, station, offset = unit_events(timetable).T
    lag, moment = np.divmod(offset, timetable.cycle)
    return np.column_stack([kind, station, lag, moment])[np.lexsort((-lag, moment))]


def outage_table(timetable: Timetable, units: int) -> Ints:
    """Units × stations: how long the segment halts at each arrival. Without outages it has no rows."""
    unit, station, lasts = timetable.outages.T
    table = np.zeros((units if len(unit) else 0, len(timetable.arrival)), dtype=np.int64)
    np.add.at(table, (unit, station), lasts)
    return table
