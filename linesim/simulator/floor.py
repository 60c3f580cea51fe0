"""Where the stations lie along the conveyors.

This is worked out from the line and not taken from the evaluator's timetable, so that a fault there shows.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Ints
from linesim.scenario.line import Line


def follows_into(line: Line, station: int) -> bool:
    """Whether the worker of the station before may follow a unit into this one. A buffer prevents it."""
    return line.overlapping and station > 0 and not line.capacity[station - 1]


class Segment(NamedTuple):
    """Each array says how far the segment's own conveyor has moved when something happens to a unit."""

    stations: range
    borders: Ints
    """Units × its stations × 2: when the unit comes within the worker's reach, and when it leaves."""
    heads: Ints
    """When each unit comes onto the conveyor."""
    tails: Ints
    """When each unit goes off it."""


def segments_of(line: Line, units: int) -> list[Segment]:
    """The line cut at its buffers, each part with a conveyor of its own."""
    launches, entries = line.cycle * np.arange(units, dtype=np.int64), np.array(_entries(line))
    crossings = launches[:, None] + entries
    borders = np.stack([crossings - line.reach, crossings + line.window], axis=2)
    if line.end_at_start:
        back_in_time = crossings[-1] + line.cycle - line.walk
        borders[-1, :, 1] = np.minimum(borders[-1, :, 1], back_in_time)
    ends = entries + line.window
    firsts = [0, *(np.flatnonzero(line.capacity) + 1).tolist(), len(entries)]
    return [
        Segment(
            range(first, after),
            borders[:, first:after],
            launches + entries[first],
            launches + ends[first:after].max(),
        )
        for first, after in pairwise(firsts)
    ]


def _entries(line: Line) -> list[int]:
    """Each station's upstream border, in ticks from the launch. A buffer adds a cycle per unit of stock."""
    entries: list[int] = []
    built = 0
    for station, length in enumerate(line.window.tolist()):
        if follows_into(line, station):
            entries.append(entries[-1] + line.cycle)
        elif line.beside[station] >= 0:
            entries.append(entries[line.beside[station]])
        else:
            entries.append(built)
        built = max(built, entries[-1] + length)
        if line.capacity[station]:
            built += int(line.stock[station]) * line.cycle
    return entries
