"""The trace as the simulator records it, in whole ticks, so that it can be checked exactly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Ints

Table = NDArray[np.void]
"""A NumPy structured array: `table["start"]` is a column, and `pandas.DataFrame(table)` takes it as it is."""

_PLACE = [("unit", "i4"), ("station", "i4")]
_SPAN = [("start", "f8"), ("end", "f8")]
INTERVAL = np.dtype([*_PLACE, *_SPAN, ("activity", "U7")])
STOP = np.dtype([*_PLACE, *_SPAN])
STINT = np.dtype([*_PLACE, *_SPAN, ("helper", "i4"), ("called", "f8")])
HALT = np.dtype([("segment", "i4"), *_SPAN, ("cause", "U7"), *_PLACE])
RESPONSE = np.dtype([*_PLACE, *_SPAN, ("helper", "i4")])
CALL = np.dtype([*_PLACE, *_SPAN, ("answered", "?")])


@dataclass(frozen=True, eq=False)
class Ticks:
    """The arrays and tables of `Trace`, under the same names, in ticks. There are `scale` to a time unit."""

    scale: int
    walk: Ints
    turns: Ints
    arrival: Ints
    leaving: Ints
    start: Ints
    end: Ints
    work: Ints
    shed: Ints
    taken_over: NDArray[np.bool_]
    segment: Ints
    puts: Ints
    takes: Ints
    halts: Table
    stints: Table
    calls: Table
    responses: Table

    @cached_property
    def stops(self) -> Table:
        stopped = self.halts[self.halts["cause"] == "stopped"]
        return stopped[["unit", "station", "start", "end"]].astype(STOP)

    @cached_property
    def turn(self) -> Ints:
        return np.arange(len(self.start), dtype=np.int64)[:, None] % self.turns

    @property
    def intervals(self) -> Table:
        station, unit = np.nonzero(~self.taken_over.T)
        by_worker = np.lexsort((self.turn[unit, station], station))
        station, unit = station[by_worker], unit[by_worker]
        turn = self.turn[unit, station]
        start, end = self.start[unit, station], self.end[unit, station]
        back = end + self.walk[station]
        is_first = (np.diff(station, prepend=-1) != 0) | (np.diff(turn, prepend=-1) != 0)
        ready = np.where(is_first, self.arrival[turn, station], np.roll(back, 1))
        moments = np.stack([ready, start, end, back], axis=1)
        operation, activity = np.nonzero(np.diff(moments, axis=1))
        table = np.empty(len(operation), INTERVAL)
        table["unit"], table["station"] = unit[operation], station[operation]
        table["start"] = moments[operation, activity]
        table["end"] = moments[operation, activity + 1]
        table["activity"] = np.array(["idle", "working", "walking"])[activity]
        return table

    def in_time_units(self, table: Table) -> Table:
        """A copy of the table, with its times in the scenario's time unit."""
        scaled = table.copy()
        for column in {"start", "end", "called"}.intersection(table.dtype.names or ()):
            scaled[column] /= self.scale
        return scaled
